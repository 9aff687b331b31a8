find_package(GTest CONFIG REQUIRED)

function(fluxo_add_suite folder)
  add_executable(${folder}_tests)
  fluxo_add_folders(${folder}_tests ${folder})
  target_link_libraries(${folder}_tests PRIVATE GTest::gtest_main GTest::gmock ${ARGN})
  target_compile_options(${folder}_tests PRIVATE $<$<CONFIG:Release>:-O1>)
  set_target_properties(${folder}_tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
endfunction()

fluxo_add_suite(solver fluxo_solver)
fluxo_add_suite(daemon fluxo_engine)
fluxo_add_suite(clients fluxo_api fluxo_formats)
target_compile_definitions(clients_tests PRIVATE FLUXO_DAEMON="$<TARGET_FILE:fluxod>")
add_dependencies(clients_tests fluxod)
find_package(nlohmann_json CONFIG REQUIRED)
fluxo_add_folders(clients_tests clients/bgp_ls)
target_link_libraries(clients_tests PRIVATE fluxo_bgp_ls_table nlohmann_json::nlohmann_json)
target_compile_definitions(clients_tests PRIVATE FLUXO_DATA="${PROJECT_SOURCE_DIR}/../shared/data")

find_package(benchmark CONFIG REQUIRED)
add_executable(probe)
fluxo_add_folders(probe bench)
target_link_libraries(probe PRIVATE fluxo_formats)
add_executable(kernels)
fluxo_add_folders(kernels bench/kernels)
target_link_libraries(kernels PRIVATE fluxo_solver benchmark::benchmark_main)
add_executable(load)
fluxo_add_folders(load bench/load)
target_link_libraries(load PRIVATE fluxo_settings fluxo_stubs fluxo_health fmt::fmt)
set_target_properties(probe kernels load PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

# Without libFuzzer its targets are only compiled, so that they are linted and stay in step.
function(fluxo_add_fuzzer name)
  if(FLUXO_FUZZ)
    add_executable(fuzz_${name} fuzz/${name}.cpp)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzz_${name} PROPERTIES
      RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  else()
    add_library(fuzz_${name} OBJECT fuzz/${name}.cpp)
    target_compile_options(fuzz_${name} PRIVATE -O0)
  endif()
  target_link_libraries(fuzz_${name} PRIVATE ${ARGN})
endfunction()

fluxo_add_fuzzer(readers fluxo_formats)
fluxo_add_fuzzer(workbook fluxo_formats)
fluxo_add_fuzzer(pcep fluxo_pcep_protocol)
fluxo_add_fuzzer(requests fluxo_intake)
if(FLUXO_FUZZ)
  # Only the files that it needs, since their libraries would bring in the whole solver.
  set(root "${PROJECT_SOURCE_DIR}")
  fluxo_generate(network_message UNDER tests ROOT "${root}/proto" FILES fluxo/v1/network.proto)
  fluxo_add_fuzzer(bgp_ls fluxo_settings network_message fmt::fmt)
  fluxo_add_folders(fuzz_bgp_ls "${root}/clients/connect/bgp_ls/wire"
    "${root}/clients/connect/bgp_ls/table")
  target_sources(fuzz_bgp_ls PRIVATE "${root}/solver/model/input_error.cpp"
    "${root}/solver/model/limits.cpp"
    "${root}/clients/formats/routers/frr_bandwidth.cpp" "${root}/clients/formats/text/numbers.cpp")
else()
  fluxo_add_fuzzer(bgp_ls fluxo_bgp_ls_table)
endif()

# The end-to-end tests also call the standard services, through stock Python messages.
set(out "${CMAKE_CURRENT_BINARY_DIR}/standard")
file(MAKE_DIRECTORY "${out}")
add_custom_command(OUTPUT "${out}/health_pb2.py"
  COMMAND protobuf::protoc "--proto_path=${GRPC_PROTO_DIR}/grpc/health/v1"
    "--proto_path=${GRPC_PROTO_DIR}/grpc/reflection/v1alpha" "--python_out=${out}"
    health.proto reflection.proto
  VERBATIM)
add_custom_target(standard_messages ALL DEPENDS "${out}/health_pb2.py")
