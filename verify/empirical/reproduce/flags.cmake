# The cart-pole is built into the library as bytes, so that an installed program has it.
set(cartpole_file ${PROJECT_SOURCE_DIR}/examples/cartpole.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${cartpole_file})
file(READ ${cartpole_file} cartpole_bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1," cartpole_bytes "${cartpole_bytes}")
file(CONFIGURE OUTPUT generated/cartpole.inc CONTENT "${cartpole_bytes}\n")
set_property(SOURCE ${CMAKE_CURRENT_LIST_DIR}/experiment.c
             APPEND PROPERTY INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated)
