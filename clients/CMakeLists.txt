find_package(nlohmann_json CONFIG REQUIRED)
find_package(absl CONFIG REQUIRED)
find_package(pugixml CONFIG REQUIRED)
find_package(ZLIB REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)

add_library(fluxo_formats)
fluxo_add_folders(fluxo_formats formats)
target_link_libraries(fluxo_formats
  PUBLIC fluxo_wire
  PRIVATE absl::flat_hash_map absl::flat_hash_set nlohmann_json::nlohmann_json pugixml::pugixml ZLIB::ZLIB "${CSV_LIBRARY}")

add_executable(fluxo)
fluxo_add_folders(fluxo cli)
target_link_libraries(fluxo PRIVATE fluxo_formats fluxo_stubs CLI11::CLI11)
