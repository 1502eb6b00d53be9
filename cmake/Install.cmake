# The shared library, the installed tree and the Debian package.
include(CMakePackageConfigHelpers)

# Only the functions marked DRLQR_API are visible.
add_library(drlqr SHARED $<TARGET_OBJECTS:drlqr_internal> $<TARGET_OBJECTS:drlqr_trusted>)
target_link_libraries(drlqr PRIVATE drlqr_dependencies)
wrap_parallel_regions(drlqr PRIVATE)
# Threads that have used the library call into it as they exit, so dlclose must leave it loaded.
if(NOT APPLE)
  target_link_options(drlqr PRIVATE LINKER:-z,nodelete LINKER:--no-undefined)
endif()
target_include_directories(drlqr INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(drlqr PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
# A FLINT from outside the system's folders must still be found once these are installed.
set_target_properties(drlqr drlqr-verify drlqr-check PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

add_custom_command(OUTPUT drlqr-verify.1
  COMMAND sh ${PROJECT_SOURCE_DIR}/packaging/manual.sh $<TARGET_FILE:drlqr-verify> drlqr-verify.1
  DEPENDS drlqr-verify packaging/manual.sh)
add_custom_target(manual ALL DEPENDS drlqr-verify.1)
configure_file(packaging/drlqr-check.1.in drlqr-check.1 @ONLY)

# Relative to itself, the pkg-config file is right under any prefix.
file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(packaging/drlqr.pc.in drlqr.pc @ONLY)
write_basic_package_version_file(drlqrConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

set(CMAKE_INSTALL_DOCDIR ${CMAKE_INSTALL_DATAROOTDIR}/doc/drlqr-verify)
install(TARGETS drlqr-verify drlqr-check)
install(TARGETS drlqr EXPORT drlqr)
install(EXPORT drlqr NAMESPACE drlqr:: FILE drlqrConfig.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/drlqr)
install(FILES ${PROJECT_BINARY_DIR}/drlqrConfigVersion.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/drlqr)
install(FILES ${PROJECT_BINARY_DIR}/drlqr.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(DIRECTORY include/drlqr TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/drlqr-verify.1 ${PROJECT_BINARY_DIR}/drlqr-check.1
        DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/drlqr-verify.bash RENAME drlqr-verify
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES packaging/_drlqr-verify DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/drlqr-verify
        PATTERN __pycache__ EXCLUDE)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
include(cmake/Python.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The drlqr-verify maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Audits, repairs and certifies convergence bounds for stochastic policy gradient.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3 (>= 3.11), python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "texlive-latex-recommended, texlive-pictures")
include(CPack)
