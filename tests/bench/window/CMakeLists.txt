add_executable(feederplan-window-bench window_bench.cpp)
set_target_properties(feederplan-window-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
target_link_libraries(feederplan-window-bench PRIVATE feederplan_test_window)
