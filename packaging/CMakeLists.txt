# What is installed beside the program and the runtime, and the Debian package. The CMake and
# pkg-config files are made in the build tree's lib, so that they work before installation too.
include(CMakePackageConfigHelpers)

set(lib ${PROJECT_BINARY_DIR}/lib)
configure_file(twcc-config.cmake ${lib}/cmake/twcc/twcc-config.cmake COPYONLY)
write_basic_package_version_file(${lib}/cmake/twcc/twcc-config-version.cmake
                                 COMPATIBILITY SameMinorVersion)
configure_file(twcc.pc.in ${lib}/pkgconfig/twcc.pc @ONLY)
configure_file(twcc.1.in twcc.1 @ONLY)

install(DIRECTORY ${lib}/cmake ${lib}/pkgconfig DESTINATION lib)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/twcc.1 DESTINATION share/man/man1)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION share/doc/twcc)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION share/doc/twcc OPTIONAL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The twcc project")
set(CPACK_PACKAGE_DESCRIPTION
    "twcc rewrites a forward-only C model so that its events can be undone, and links\nit with a parallel kernel. Every run prints what the sequential run prints.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | clang, libc6-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "make, openmpi-bin")
include(CPack)
