# Makes a library from .proto files, which are named relative to ROOT. With GRPC it holds their
# service stubs, and otherwise their messages. UNDER keeps a second copy of a file's code apart.
function(fluxo_generate target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "GRPC" "ROOT;UNDER" "FILES")
  cmake_path(SET out NORMALIZE "${PROJECT_BINARY_DIR}/${arg_UNDER}/generated")
  file(MAKE_DIRECTORY "${out}")
  if(arg_GRPC)
    set(suffix .grpc.pb)
    set(flags "--grpc_out=${out}" "--plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>")
  else()
    set(suffix .pb)
    set(flags "--cpp_out=${out}")
  endif()
  foreach(file IN LISTS arg_FILES)
    string(REGEX REPLACE "\\.proto$" "${suffix}" stem "${file}")
    list(APPEND inputs "${arg_ROOT}/${file}")
    list(APPEND outputs "${out}/${stem}.cc" "${out}/${stem}.h")
  endforeach()
  add_custom_command(OUTPUT ${outputs}
    COMMAND protobuf::protoc "--proto_path=${arg_ROOT}" ${flags} ${arg_FILES}
    DEPENDS ${inputs} VERBATIM)
  add_library(${target} ${outputs})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  target_include_directories(${target} SYSTEM PUBLIC "${out}")
  target_link_libraries(${target} PUBLIC protobuf::libprotobuf $<$<BOOL:${arg_GRPC}>:gRPC::grpc++>)
endfunction()

file(GLOB contract CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" fluxo/v1/*.proto)
fluxo_generate(fluxo_messages ROOT "${CMAKE_CURRENT_SOURCE_DIR}" FILES ${contract})
fluxo_generate(fluxo_stubs GRPC ROOT "${CMAKE_CURRENT_SOURCE_DIR}" FILES fluxo/v1/service.proto)
target_link_libraries(fluxo_stubs PUBLIC fluxo_messages)

add_library(fluxo_wire)
fluxo_add_folders(fluxo_wire wire)
target_link_libraries(fluxo_wire PUBLIC fluxo_messages fluxo_solver)

find_package(Boost 1.81 CONFIG REQUIRED COMPONENTS url)
find_package(absl CONFIG REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(tomlplusplus CONFIG REQUIRED)

# What fluxod and fluxo-connect share. The HTTP server is apart, so that the engine does without it.
add_library(fluxo_program)
fluxo_add_folders(fluxo_program program)
target_link_libraries(fluxo_program
  PUBLIC fluxo_solver Boost::headers CLI11::CLI11 prometheus-cpp::core spdlog::spdlog
  PRIVATE absl::strings tomlplusplus::tomlplusplus)

add_library(fluxo_http)
fluxo_add_folders(fluxo_http program/http)
target_link_libraries(fluxo_http PUBLIC fluxo_program PRIVATE Boost::url OpenSSL::SSL)
