# The frame is all of this folder but main.cpp, so that tests can link it.
add_library(fluxo_connect_frame)
fluxo_add_folders(fluxo_connect_frame .)
get_target_property(sources fluxo_connect_frame SOURCES)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
set_target_properties(fluxo_connect_frame PROPERTIES SOURCES "${sources}")
target_link_libraries(fluxo_connect_frame PUBLIC fluxo_api fluxo_program PRIVATE fluxo_http)

add_executable(fluxo-connect main.cpp)
target_link_libraries(fluxo-connect PRIVATE fluxo_connect_frame)

# Makes the library fluxo_connect_FOLDER. Further arguments are what it links besides the frame.
function(fluxo_add_connector folder)
  add_library(fluxo_connect_${folder})
  fluxo_add_folders(fluxo_connect_${folder} ${folder})
  target_link_libraries(fluxo_connect_${folder} PUBLIC fluxo_connect_frame ${ARGN})
  target_link_libraries(fluxo-connect PRIVATE fluxo_connect_${folder})
endfunction()

find_package(CURL 7.87 REQUIRED)
find_library(RE2_LIBRARY re2 REQUIRED)
fluxo_add_connector(prometheus
  fluxo_formats CURL::libcurl nlohmann_json::nlohmann_json "${RE2_LIBRARY}")

fluxo_add_connector(topology fluxo_formats)
fluxo_add_connector(frr fluxo_connect_topology)

# BGP-LS without its sockets.
add_library(fluxo_bgp_ls_table)
fluxo_add_folders(fluxo_bgp_ls_table bgp_ls/wire bgp_ls/table)
target_link_libraries(fluxo_bgp_ls_table PUBLIC fluxo_formats)
fluxo_add_connector(bgp_ls fluxo_bgp_ls_table fluxo_connect_topology)

# PCEP's messages and a router's state need no sockets and no daemon, so that they can be fuzzed alone.
add_library(fluxo_pcep_protocol)
fluxo_add_folders(fluxo_pcep_protocol pcep/protocol)
target_link_libraries(fluxo_pcep_protocol PUBLIC fluxo_settings fmt::fmt)
fluxo_add_connector(pcep fluxo_pcep_protocol)
