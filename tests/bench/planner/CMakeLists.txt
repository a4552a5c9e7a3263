add_executable(feederplan-bench main.cpp measure.cpp)
set_target_properties(feederplan-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
target_link_libraries(feederplan-bench PRIVATE feederplan_test_support feederplan_analysis feederplan_io)
