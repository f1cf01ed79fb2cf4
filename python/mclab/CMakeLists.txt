set(package_dir ${PROJECT_BINARY_DIR}/python/gnuradio/mclab)
set(install_dir ${GR_PYTHON_DIR}/gnuradio/mclab)

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(mclab_python NO_EXTRAS ${binding_sources})
compile_together(mclab_python)
target_compile_options(mclab_python PRIVATE -O1)
target_link_libraries(mclab_python PRIVATE gnuradio-mclab mclab-convert)
cmake_path(ABSOLUTE_PATH install_dir BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE full_dir)
file(RELATIVE_PATH to_libraries ${full_dir} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(mclab_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package_dir}
                      INSTALL_RPATH ${own_folder}/${to_libraries})
install(TARGETS mclab_python DESTINATION ${install_dir})

# The build tree links to the sources, so an edit needs no build.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(FILTER entries EXCLUDE REGEX "^(CMakeLists.txt|bindings|qa|__pycache__|\\..*)$")
file(MAKE_DIRECTORY ${package_dir})
file(GLOB links ${package_dir}/*.py) # some may be of files that have moved
file(REMOVE ${links} ${package_dir}/__init__.py)
foreach(entry IN LISTS entries)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${package_dir}/${entry} SYMBOLIC)
    if(IS_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${entry})
        install(DIRECTORY ${entry} DESTINATION ${install_dir} PATTERN __pycache__ EXCLUDE)
    else()
        install(FILES ${entry} DESTINATION ${install_dir})
    endif()
endforeach()

# The commands open the examples too, so the package has its own copy.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/examples ${package_dir}/examples SYMBOLIC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/examples DESTINATION ${install_dir} PATTERN *.py EXCLUDE)

if(MCLAB_TESTS)
    file(GLOB tests CONFIGURE_DEPENDS qa/qa_*.py)
    foreach(test IN LISTS tests)
        get_filename_component(name ${test} NAME_WE)
        add_test(NAME ${name} COMMAND ${PROJECT_BINARY_DIR}/bin/in-build-tree python3 ${test})
        set_tests_properties(${name} PROPERTIES TIMEOUT 900)
    endforeach()
    add_test(NAME soak_counters CONFIGURATIONS soak
             COMMAND ${PROJECT_BINARY_DIR}/bin/in-build-tree python3
                     ${CMAKE_CURRENT_SOURCE_DIR}/qa/soak_counters.py)
endif()

if(MCLAB_TESTS AND CMAKE_C_COMPILER_ID STREQUAL GNU)
    # The sanitized core and blocks are loaded ahead of the plain ones.
    foreach(library asan stdc++)
        execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=lib${library}.so
                        OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE)
        string(APPEND preload ${path}:)
    endforeach()
    string(APPEND preload $<TARGET_FILE:mclab-sanitized>:$<TARGET_FILE:gnuradio-mclab-sanitized>)
    foreach(name qa_running qa_messages)
        add_test(NAME ${name}.sanitized
                 COMMAND ${PROJECT_BINARY_DIR}/bin/in-build-tree env ASAN_OPTIONS=detect_leaks=0
                         LD_PRELOAD=${preload} ${Python_EXECUTABLE}
                         ${CMAKE_CURRENT_SOURCE_DIR}/qa/${name}.py)
    endforeach()
endif()
