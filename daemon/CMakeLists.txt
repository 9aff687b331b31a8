find_package(Boost 1.81 CONFIG REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)
find_path(GRPC_PROTO_DIR grpc/health/v1/health.proto PATH_SUFFIXES share/grpc-proto REQUIRED)

fluxo_generate(fluxo_records ROOT "${CMAKE_CURRENT_SOURCE_DIR}/store"
  FILES fluxo/store/v1/record.proto)
fluxo_generate(fluxo_health_messages ROOT "${GRPC_PROTO_DIR}" FILES grpc/health/v1/health.proto)
fluxo_generate(fluxo_health GRPC ROOT "${GRPC_PROTO_DIR}" FILES grpc/health/v1/health.proto)
target_link_libraries(fluxo_health PUBLIC fluxo_health_messages)

# The engine links without gRPC, so that it can be tested, and sanitized, alone.
add_library(fluxo_engine)
fluxo_add_folders(fluxo_engine engine store metrics)
target_link_libraries(fluxo_engine
  PUBLIC fluxo_solver fluxo_records spdlog::spdlog Boost::headers ZLIB::ZLIB
  PRIVATE SQLite::SQLite3 prometheus-cpp::core)

add_executable(fluxod)
fluxo_add_folders(fluxod . http rpc)
target_link_libraries(fluxod PRIVATE fluxo_engine fluxo_wire fluxo_stubs fluxo_health CLI11::CLI11
  gRPC::grpc++_reflection)
