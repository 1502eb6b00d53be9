# The Python package in an installed tree, and an interpreter to test it with.

# Sets the cache entry VARIABLE to the first Python that can import MODULES, if there is one.
function(find_python_with variable modules)
  foreach(python python3 /usr/bin/python3)
    if(NOT ${variable})
      execute_process(COMMAND ${python} -c "import sys, tomllib, ${modules}; print(sys.executable)"
                      OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
      set(${variable} "${found}" CACHE FILEPATH "A Python, 3.11 or later, with ${modules}" FORCE)
    endif()
  endforeach()
endfunction()

# The place depends on the prefix, which is not known until the package is installed.
set(DRLQR_PYTHON_DIR "" CACHE STRING "Where the Python package goes, relative to the prefix")
configure_file(packaging/install-python.cmake.in install-python.cmake @ONLY)
install(CODE "set(library_name \"$<TARGET_SONAME_FILE_NAME:drlqr>\")")
install(SCRIPT ${PROJECT_BINARY_DIR}/install-python.cmake)
