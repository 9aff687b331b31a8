include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt CONFIG)
include("${CMAKE_CURRENT_LIST_DIR}/solver.cmake")
