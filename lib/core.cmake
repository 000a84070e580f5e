# SPDX-License-Identifier: GPL-3.0-or-later
# The code, kernels, hardware model and decoders, which need no GNU Radio.
set(lib ${CMAKE_CURRENT_LIST_DIR})
find_package(Threads REQUIRED)
# Both are used as headers alone, which also serve a cross build.
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h)
find_path(JSON_INCLUDE_DIR nlohmann/json.hpp REQUIRED)

file(GLOB core_sources CONFIGURE_DEPENDS ${lib}/code/*.cc ${lib}/kernels/*.cc
     ${lib}/hardware/*.cc ${lib}/demapping/*.cc
     ${lib}/decoders/*.cc ${lib}/decoders/*/*.cc)
add_library(reedmuller-core OBJECT ${core_sources})
target_include_directories(reedmuller-core PUBLIC ${lib} ${lib}/../include)
target_include_directories(reedmuller-core SYSTEM PRIVATE ${JSON_INCLUDE_DIR})
target_link_libraries(reedmuller-core PUBLIC Threads::Threads)

if(TARGET Volk::volk)
    target_sources(reedmuller-core PRIVATE ${lib}/kernels/volk/volk_kernels.cc
                   ${lib}/kernels/volk/first_order_decoding.cc)
    target_link_libraries(reedmuller-core PUBLIC Volk::volk)
else()
    target_compile_definitions(reedmuller-core PRIVATE REEDMULLER_WITHOUT_VOLK)
endif()

# One build of the fused kernels. Highway confines the instruction set to them by pragma, so
# no shared inline function is ever compiled for a CPU newer than the baseline.
set(core_targets reedmuller-core)
macro(add_fused_kernels name highway_target)
    add_library(reedmuller-${name} OBJECT ${lib}/kernels/highway/fused_kernels.cc)
    target_include_directories(reedmuller-${name} PRIVATE ${lib} ${lib}/../include)
    target_include_directories(reedmuller-${name} SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
    target_compile_definitions(reedmuller-${name} PRIVATE
                               REEDMULLER_KERNELS=${name}_kernels HWY_COMPILE_ONLY_STATIC
                               HWY_BASELINE_TARGETS=${highway_target} HWY_DISABLE_PCLMUL_AES)
    list(APPEND core_targets reedmuller-${name})
endmacro()

# The version is in highway.h up to 1.0.x, and in base.h later.
set(highway_major "")
if(HIGHWAY_INCLUDE_DIR)
    foreach(header highway.h base.h)
        file(STRINGS ${HIGHWAY_INCLUDE_DIR}/hwy/${header} line REGEX "^#define HWY_MAJOR [1-9]")
        string(APPEND highway_major "${line}")
    endforeach()
endif()

if(highway_major STREQUAL "" AND DEFINED standalone_package_dir)
    message(FATAL_ERROR "The Highway in ${HIGHWAY_INCLUDE_DIR} is too old: 1.0 is the least")
elseif(highway_major STREQUAL "")
    message(WARNING "Highway 1.0 or later was not found: only the slower volk back end is built")
    target_compile_definitions(reedmuller-core PRIVATE REEDMULLER_WITHOUT_HIGHWAY)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    add_fused_kernels(avx512 HWY_AVX3)
    add_fused_kernels(avx2 HWY_AVX2)
    add_fused_kernels(sse4 HWY_SSE4)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    add_fused_kernels(neon HWY_NEON)
endif()
