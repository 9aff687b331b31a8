cmake_minimum_required(VERSION 3.25)
project(fluxo VERSION 0.1.0 LANGUAGES C CXX)

option(FLUXO_BUILD_TESTS "Build the tests and the benchmarks" OFF)
option(FLUXO_FUZZ "Link the fuzz targets with libFuzzer" OFF)
option(FLUXO_UNITY_BUILD "Compile each folder as one unit" ON)
option(FLUXO_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER "${CCACHE}")
endif()

find_package(Threads REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(Protobuf MODULE REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)

# What every file of the project's own is compiled with.
add_library(fluxo_settings INTERFACE)
target_include_directories(fluxo_settings INTERFACE "${PROJECT_SOURCE_DIR}")
target_compile_definitions(fluxo_settings INTERFACE FLUXO_VERSION="${PROJECT_VERSION}")
target_compile_options(fluxo_settings INTERFACE
  -Wall -Wextra -Wpedantic -Wconversion -Wno-missing-field-initializers
  $<$<BOOL:${FLUXO_WARNINGS_AS_ERRORS}>:-Werror>)

# Only the solver's loops repay the longer compile time of -O3, and generated code gets by with -O1.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# Adds the .cpp files of some folders to a target. A folder is compiled, and linted, as one unit,
# since most of the time goes into the headers that its files share. Clang's analyzer looks into the
# files of such a unit only if its name contains "UnifiedSource".
function(fluxo_add_folders target)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS "${folder}/*.cpp")
    target_sources(${target} PRIVATE ${sources})
    string(MAKE_C_IDENTIFIER "UnifiedSource_${folder}" group)
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${FLUXO_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
endfunction()

add_subdirectory(solver)
add_subdirectory(proto)
add_subdirectory(daemon)
add_subdirectory(clients)
add_subdirectory(deploy)
if(FLUXO_BUILD_TESTS)
  add_subdirectory(tests)
endif()
