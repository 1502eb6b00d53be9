cmake_minimum_required(VERSION 3.20)
project(drlqr-example LANGUAGES C)

find_package(drlqr REQUIRED)
add_executable(audit audit.c)
target_link_libraries(audit PRIVATE drlqr::drlqr)
