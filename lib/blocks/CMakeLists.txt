file(GLOB sources CONFIGURE_DEPENDS *.cc)
file(GLOB helpers CONFIGURE_DEPENDS convert/*.cc)

# The blocks and the bindings each link a copy of these helpers, so that neither exports them.
add_library(mclab-convert OBJECT ${helpers})
target_compile_options(mclab-convert PRIVATE -O1)
set_target_properties(mclab-convert PROPERTIES UNITY_BUILD ${MCLAB_UNITY})
target_include_directories(mclab-convert PUBLIC .)
target_link_libraries(mclab-convert PUBLIC mclab-internal gnuradio::gnuradio-runtime)

add_library(gnuradio-mclab SHARED ${sources})
compile_together(gnuradio-mclab)
target_compile_options(gnuradio-mclab PRIVATE -O1) # there is no arithmetic here
target_link_libraries(gnuradio-mclab
                      PUBLIC mclab gnuradio::gnuradio-runtime
                      PRIVATE $<BUILD_INTERFACE:mclab-convert> gnuradio::gnuradio-fft)
set_target_properties(gnuradio-mclab PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR})
install(TARGETS gnuradio-mclab EXPORT gnuradio-mclab)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/gnuradio TYPE INCLUDE)

if(MCLAB_TESTS)
    add_library(gnuradio-mclab-sanitized SHARED ${sources} ${helpers})
    compile_together(gnuradio-mclab-sanitized)
    target_include_directories(gnuradio-mclab-sanitized PRIVATE .)
    target_compile_options(gnuradio-mclab-sanitized
                           PRIVATE -O0 -g1 -D_GLIBCXX_ASSERTIONS ${sanitizers})
    target_link_options(gnuradio-mclab-sanitized PRIVATE ${sanitizers})
    target_link_libraries(gnuradio-mclab-sanitized PRIVATE mclab-sanitized mclab-internal
                          gnuradio::gnuradio-runtime gnuradio::gnuradio-fft)
    set_target_properties(gnuradio-mclab-sanitized PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endif()
