# A target a folder, so that a dependency in the wrong direction fails to link.
feederplan_library(feederplan_study study PUBLIC Qt6::Core)

feederplan_library(feederplan_powerflow powerflow PUBLIC feederplan_study PRIVATE Eigen3::Eigen)
