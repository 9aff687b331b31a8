find_package(Boost 1.81 CONFIG REQUIRED COMPONENTS url)
find_package(absl CONFIG REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(PostgreSQL REQUIRED)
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
fluxo_add_folders(fluxo_engine runtime state store edits engine background installations metrics)
target_link_libraries(fluxo_engine
  PUBLIC fluxo_wire fluxo_records fluxo_program ZLIB::ZLIB
  PRIVATE absl::strings PostgreSQL::PostgreSQL SQLite::SQLite3)

add_library(fluxo_intake)
fluxo_add_folders(fluxo_intake intake)
target_link_libraries(fluxo_intake PUBLIC fluxo_engine fluxo_wire)

set(assets "${PROJECT_BINARY_DIR}/generated/console_assets.cc")
file(GLOB web CONFIGURE_DEPENDS console/web/*)
add_custom_command(OUTPUT "${assets}"
  COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/console/web" "-DOUTPUT=${assets}"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/console/embed.cmake"
  DEPENDS ${web} console/embed.cmake VERBATIM)

add_executable(fluxod "${assets}")
fluxo_add_folders(fluxod . access console http rpc)
target_link_libraries(fluxod PRIVATE fluxo_intake fluxo_http fluxo_stubs fluxo_health absl::strings OpenSSL::SSL
  gRPC::grpc++_reflection Boost::url nlohmann_json::nlohmann_json)
