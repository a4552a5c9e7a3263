# A target a folder, so that a dependency in the wrong direction fails to link.
feederplan_library(feederplan_study study PUBLIC Qt6::Core)

feederplan_library(feederplan_powerflow powerflow PUBLIC feederplan_study PRIVATE Eigen3::Eigen)
# Without this, each complex product calls a library routine that looks for infinities.
set(plain_complex_arithmetic $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
target_compile_options(feederplan_powerflow PRIVATE ${plain_complex_arithmetic})

# The independent check must not see the planner.
feederplan_library(feederplan_verify verify PUBLIC feederplan_study PRIVATE feederplan_powerflow)

feederplan_library(feederplan_scenarios scenarios PUBLIC feederplan_io PRIVATE feederplan_powerflow)

feederplan_library(feederplan_io io PUBLIC feederplan_study PRIVATE feederplan_powerflow PkgConfig::Zip PkgConfig::XlsxWriter)

feederplan_library(feederplan_milp milp PRIVATE PkgConfig::Cbc)
target_compile_options(feederplan_milp PRIVATE ${plain_complex_arithmetic})

feederplan_library(feederplan_bounds bounds PUBLIC feederplan_powerflow)
target_compile_options(feederplan_bounds PRIVATE ${plain_complex_arithmetic})

feederplan_library(feederplan_planning planning PUBLIC feederplan_bounds feederplan_milp Threads::Threads)
target_link_libraries(feederplan_planning PRIVATE feederplan_verify)
target_compile_options(feederplan_planning PRIVATE ${plain_complex_arithmetic})

feederplan_library(feederplan_analysis analysis PUBLIC feederplan_planning feederplan_scenarios)
