/* Starts two ranks on this machine, over shared memory and loopback alone. */
#ifndef DRLQR_TESTS_MPIRUN_H
#define DRLQR_TESTS_MPIRUN_H

#define MPIRUN                                                                                     \
    "mpirun --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 "                     \
    "--mca btl self,vader --mca oob_tcp_if_include lo -np 2 "

#endif
