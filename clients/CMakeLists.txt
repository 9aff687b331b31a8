find_package(nlohmann_json CONFIG REQUIRED)
find_package(simdjson CONFIG REQUIRED)
find_package(absl CONFIG REQUIRED)
find_package(pugixml CONFIG REQUIRED)
find_package(ZLIB REQUIRED)
find_package(EXPAT MODULE REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
find_library(ZIP_LIBRARY zip REQUIRED)

add_library(fluxo_formats)
fluxo_add_folders(fluxo_formats
  formats formats/text formats/tables formats/tables/words formats/tables/workbook
  formats/json formats/research formats/routers formats/periods)
target_link_libraries(fluxo_formats
  PUBLIC fluxo_wire
  PRIVATE absl::flat_hash_map absl::flat_hash_set absl::strings nlohmann_json::nlohmann_json
    simdjson::simdjson pugixml::pugixml EXPAT::EXPAT ZLIB::ZLIB "${CSV_LIBRARY}" "${ZIP_LIBRARY}")

add_library(fluxo_api)
fluxo_add_folders(fluxo_api api)
target_link_libraries(fluxo_api PUBLIC fluxo_wire PRIVATE fluxo_formats fluxo_stubs absl::strings)

add_executable(fluxo)
fluxo_add_folders(fluxo cli cli/commands cli/flags cli/plots cli/views)
target_link_libraries(fluxo PRIVATE fluxo_api fluxo_formats CLI11::CLI11)

add_subdirectory(connect)

# The Python package, with its generated messages, is put together in build/python.
set(package "${PROJECT_BINARY_DIR}/python")
file(GLOB contract CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/proto/fluxo/v1/*.proto")
file(GLOB modules CONFIGURE_DEPENDS python/fluxo/*.py)
add_custom_command(OUTPUT "${package}/fluxo/v1/service_pb2_grpc.py"
  COMMAND "${CMAKE_COMMAND}" -E copy_directory "${CMAKE_CURRENT_SOURCE_DIR}/python" "${package}"
  COMMAND protobuf::protoc "--proto_path=${PROJECT_SOURCE_DIR}/proto" "--python_out=${package}"
    "--pyi_out=${package}" "--grpc_out=${package}"
    "--plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_python_plugin>" ${contract}
  COMMAND "${CMAKE_COMMAND}" -E touch "${package}/fluxo/v1/__init__.py"
  DEPENDS ${contract} ${modules} python/pyproject.toml VERBATIM)
add_custom_target(python_client ALL DEPENDS "${package}/fluxo/v1/service_pb2_grpc.py")
