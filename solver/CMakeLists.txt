add_library(fluxo_solver STATIC)
fluxo_add_folders(fluxo_solver
  run model/igp model/survival model paths segments bound
  search/response search/core search/strategy search/ceiling search
  live/rollout live/moves live/splitting live/repair live/shedding live
  survival periods methods pareto analysis upgrades schedule library)
add_library(fluxo::solver ALIAS fluxo_solver)
set_target_properties(fluxo_solver PROPERTIES EXPORT_NAME solver)
target_compile_features(fluxo_solver PUBLIC cxx_std_20)
target_link_libraries(fluxo_solver PUBLIC $<BUILD_INTERFACE:fluxo_settings> fmt::fmt Threads::Threads)
target_compile_options(fluxo_solver PRIVATE $<$<CONFIG:Release>:-O3>)
