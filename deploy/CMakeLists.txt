# What `cmake --install` and `cpack` ship, in three parts: the programs, the solver for C++, and the
# Python client.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(data "${CMAKE_INSTALL_DATADIR}/fluxo")
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME programs)

install(TARGETS fluxo fluxod fluxo-connect)
install(DIRECTORY connect examples grafana prometheus DESTINATION "${data}")
install(DIRECTORY "${PROJECT_SOURCE_DIR}/proto/fluxo" DESTINATION "${data}/proto")
install(DIRECTORY "${PROJECT_SOURCE_DIR}/docs" TYPE DOC)
install(FILES "${PROJECT_SOURCE_DIR}/README.md" TYPE DOC)
install(FILES fluxod.toml DESTINATION "${data}")
install(FILES systemd/fluxod.service systemd/fluxo-connect@.service DESTINATION lib/systemd/system)
install(DIRECTORY systemd/fluxo-connect@frr.service.d DESTINATION lib/systemd/system)
install(FILES systemd/fluxo.conf DESTINATION lib/sysusers.d)
foreach(program IN ITEMS fluxo fluxod fluxo-connect)
  install(FILES completion.bash DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions"
    RENAME ${program})
endforeach()
# Only the .deb puts files into /etc. An upgrade keeps the edits of those that conffiles lists.
install(FILES fluxod.toml DESTINATION /etc/fluxo COMPONENT config EXCLUDE_FROM_ALL)
install(DIRECTORY connect DESTINATION /etc/fluxo COMPONENT config EXCLUDE_FROM_ALL)
file(GLOB conffiles CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" fluxod.toml connect/*)
list(TRANSFORM conffiles REPLACE "^.+$" "/etc/fluxo/\\0\n")
file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/conffiles" ${conffiles})

set(config "${CMAKE_INSTALL_LIBDIR}/cmake/fluxo")
write_basic_package_version_file(fluxo-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS fluxo_solver EXPORT solver COMPONENT solver INCLUDES DESTINATION include)
install(FILES "${PROJECT_SOURCE_DIR}/solver/library/fluxo/solver.h" DESTINATION include/fluxo
  COMPONENT solver)
install(EXPORT solver NAMESPACE fluxo:: DESTINATION "${config}" COMPONENT solver)
install(FILES package/fluxo-config.cmake "${CMAKE_CURRENT_BINARY_DIR}/fluxo-config-version.cmake"
  DESTINATION "${config}" COMPONENT solver)

install(DIRECTORY "${PROJECT_BINARY_DIR}/python/fluxo" DESTINATION lib/python3/dist-packages
  COMPONENT python PATTERN __pycache__ EXCLUDE)
install(PROGRAMS "${PROJECT_SOURCE_DIR}/clients/python/examples/controller.py"
  DESTINATION "${data}/examples" COMPONENT python)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Fluxo project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Traffic engineering with one path for each demand")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_COMPONENTS_ALL programs config solver python)
set(CPACK_COMPONENT_PROGRAMS_GROUP fluxo)
set(CPACK_COMPONENT_CONFIG_GROUP fluxo)

set(CPACK_DEBIAN_FLUXO_PACKAGE_NAME fluxo)
set(CPACK_DEBIAN_FLUXO_DESCRIPTION
  "The daemon fluxod, the command fluxo, the connectors, dashboards and alerts.")
set(CPACK_DEBIAN_FLUXO_PACKAGE_SECTION net)
set(CPACK_DEBIAN_FLUXO_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_FLUXO_PACKAGE_DEPENDS "procps, systemd | systemd-standalone-sysusers | systemd-sysusers")
file(GLOB CPACK_DEBIAN_FLUXO_PACKAGE_CONTROL_EXTRA package/control/*)
list(APPEND CPACK_DEBIAN_FLUXO_PACKAGE_CONTROL_EXTRA "${CMAKE_CURRENT_BINARY_DIR}/conffiles")

set(CPACK_DEBIAN_SOLVER_PACKAGE_NAME libfluxo-dev)
set(CPACK_DEBIAN_SOLVER_DESCRIPTION "The solver, as the CMake target fluxo::solver.")
set(CPACK_DEBIAN_SOLVER_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_SOLVER_PACKAGE_DEPENDS libfmt-dev)

set(CPACK_DEBIAN_PYTHON_PACKAGE_NAME python3-fluxo)
set(CPACK_DEBIAN_PYTHON_DESCRIPTION "The Python client for controllers.")
set(CPACK_DEBIAN_PYTHON_PACKAGE_SECTION python)
set(CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS "python3, python3-grpcio, python3-protobuf")
include(CPack)
