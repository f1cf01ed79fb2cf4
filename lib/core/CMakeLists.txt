# A file's name gives its role: *_simd.c is built once per instruction set. Each folder keeps its
# tests in tests/ and its benchmarks in bench/.
file(GLOB_RECURSE simd_sources CONFIGURE_DEPENDS *_simd.c)
file(GLOB_RECURSE plain_sources CONFIGURE_DEPENDS *.c)
list(FILTER plain_sources EXCLUDE REGEX "/(tests|bench)/[^/]*$")
list(REMOVE_ITEM plain_sources ${simd_sources})

set(simd_builds baseline)
set(baseline_flags -DMCLAB_VECTOR_BYTES=16)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    list(APPEND simd_builds avx2 avx512)
    set(avx2_flags -DMCLAB_VECTOR_BYTES=32 -mavx2 -mfma)
    set(avx512_width -mprefer-vector-width=512)
    set(avx512_flags -DMCLAB_VECTOR_BYTES=64 -mavx512f -mavx512dq -mavx512bw -mavx512vl -mfma
        ${avx512_width})
endif()

# What code inside the project needs beyond the public headers.
add_library(mclab-internal INTERFACE)
target_include_directories(mclab-internal INTERFACE . ${PROJECT_SOURCE_DIR}/include)
set(core_dependencies Volk::volk GSL::gsl PkgConfig::FFTW ZLIB::ZLIB Threads::Threads m)

# Builds the core as the library `name`, with any further arguments as compiler flags.
function(add_core_library name type)
    set(flags -Wshadow -Wconversion -fno-strict-aliasing -fno-math-errno ${ARGN})
    add_library(${name} ${type} ${plain_sources})
    target_compile_options(${name} PRIVATE ${flags})
    target_link_libraries(${name} PRIVATE $<BUILD_INTERFACE:mclab-internal> ${core_dependencies})
    foreach(path IN LISTS simd_builds)
        add_library(${name}-${path} OBJECT ${simd_sources})
        target_compile_options(${name}-${path} PRIVATE ${flags} -DMCLAB_PATH=${path} ${${path}_flags})
        target_link_libraries(${name}-${path} PRIVATE mclab-internal ${core_dependencies})
        target_sources(${name} PRIVATE $<TARGET_OBJECTS:${name}-${path}>)
    endforeach()
endfunction()

add_core_library(mclab SHARED)
set_target_properties(mclab PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(mclab PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
install(TARGETS mclab EXPORT mclab)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/mclab TYPE INCLUDE)

if(MCLAB_TESTS)
    pkg_check_modules(CPPUNIT REQUIRED IMPORTED_TARGET cppunit)
    file(GLOB test_sources CONFIGURE_DEPENDS */tests/*.cc testing/*.cc)
    add_library(core-test-cases OBJECT ${test_sources})
    target_compile_options(core-test-cases PRIVATE -O1)
    target_link_libraries(core-test-cases PUBLIC mclab-internal PkgConfig::CPPUNIT)

    add_executable(core-tests)
    target_link_libraries(core-tests PRIVATE core-test-cases mclab)

    add_core_library(mclab-sanitized SHARED -O1 -g1 ${sanitizers})
    # GCC 14 stores a 64-byte vector to a local array as if that were aligned, which it is on the
    # real stack but not in the frames that ASan makes to find use after return. The other paths
    # run the same source with that check.
    if(TARGET mclab-sanitized-avx512 AND CMAKE_C_COMPILER_ID STREQUAL GNU)
        target_compile_options(mclab-sanitized-avx512 PRIVATE --param=asan-use-after-return=0)
    endif()
    list(TRANSFORM simd_builds PREPEND mclab-sanitized- OUTPUT_VARIABLE sanitized_paths)
    set_target_properties(mclab-sanitized ${sanitized_paths} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    add_executable(core-tests-sanitized)
    target_link_options(core-tests-sanitized PRIVATE ${sanitizers})
    target_link_libraries(core-tests-sanitized PRIVATE core-test-cases mclab-sanitized)

    foreach(path generic volk ${simd_builds})
        add_test(NAME core.${path} COMMAND core-tests ${path})
        add_test(NAME core.${path}.sanitized COMMAND core-tests-sanitized ${path})
        set_tests_properties(core.${path} core.${path}.sanitized PROPERTIES SKIP_RETURN_CODE 77)
    endforeach()
    add_test(NAME core.long COMMAND core-tests long)
endif()

if(MCLAB_BENCH)
    find_library(LIQUID liquid REQUIRED)
    find_library(ITPP itpp REQUIRED)
    file(GLOB bench_sources CONFIGURE_DEPENDS */bench/*.cc benchmark/*.cc)
    # The plain code that a user could write, built as that user would: for this processor alone.
    file(GLOB plain_peers CONFIGURE_DEPENDS */bench/*.c)
    set_source_files_properties(${plain_peers} PROPERTIES COMPILE_OPTIONS
                                "-O3;-march=native;${avx512_width}")
    add_executable(core-bench ${bench_sources} ${plain_peers})
    target_link_libraries(core-bench PRIVATE mclab mclab-internal gnuradio::gnuradio-channels
                          gnuradio::gnuradio-fec gnuradio::gnuradio-filter
                          gnuradio::gnuradio-analog gnuradio::gnuradio-blocks PkgConfig::FFTW
                          ${LIQUID} ${ITPP})
endif()
