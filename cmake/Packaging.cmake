# What other projects and package managers need: CMake and pkg-config files, uninstall, and CPack.
include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/mclabConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(EXPORT mclab NAMESPACE mclab:: FILE mclabConfig.cmake DESTINATION ${config_dir}/mclab)
install(FILES ${PROJECT_BINARY_DIR}/mclabConfigVersion.cmake DESTINATION ${config_dir}/mclab)

file(RELATIVE_PATH to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(${CMAKE_CURRENT_LIST_DIR}/mclab.pc.in ${PROJECT_BINARY_DIR}/mclab.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/mclab.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(MCLAB_BLOCKS)
    install(EXPORT gnuradio-mclab NAMESPACE gnuradio:: FILE gnuradio-mclabTargets.cmake
            DESTINATION ${config_dir}/gnuradio-mclab)
    install(FILES ${CMAKE_CURRENT_LIST_DIR}/gnuradio-mclabConfig.cmake
            DESTINATION ${config_dir}/gnuradio-mclab)
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)

configure_file(${CMAKE_CURRENT_LIST_DIR}/uninstall.cmake.in ${PROJECT_BINARY_DIR}/uninstall.cmake @ONLY)
add_custom_target(uninstall COMMAND ${CMAKE_COMMAND} -P ${PROJECT_BINARY_DIR}/uninstall.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-mclab developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "GNU Radio laboratory for multicarrier receivers")
set(CPACK_PACKAGE_DESCRIPTION "Inject an impairment, measure the bit error rate, predict it, and undo it.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON) # which also runs ldconfig
if(MCLAB_BLOCKS)
    math(EXPR next_python "${Python_VERSION_MINOR} + 1")
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuradio, python3 (>= 3.${Python_VERSION_MINOR}), \
python3 (<< 3.${next_python}), python3-numpy, python3-scipy, python3-matplotlib, python3-tqdm, \
python3-soundfile, python3-h5py, python3-pyqt5, gir1.2-gtk-3.0, python3-gi-cairo")
    if(Python_VERSION VERSION_LESS 3.11)
        string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3-tomli")
    endif()
    set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/prerm)
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-mpi4py, openmpi-bin")
endif()
include(CPack)
