file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp support/*.h)
add_library(feederplan_test_support STATIC ${support_sources})
target_link_libraries(feederplan_test_support PUBLIC feederplan_study Qt6::Test)
set_source_files_properties(support/paths.cpp PROPERTIES COMPILE_DEFINITIONS SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Each `folder/NAME_test.cpp` becomes the program and test `folder_NAME`, linked to the targets that follow.
function(feederplan_tests folder)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
    foreach(source ${sources})
        get_filename_component(stem ${source} NAME_WE)
        string(REGEX REPLACE "_test$" "" stem ${stem})
        string(REPLACE "/" "_" name ${folder}_${stem})
        add_executable(${name} ${source})
        set_target_properties(${name} PROPERTIES AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
        # Test code is long and runs once: optimising it costs more than it saves.
        target_compile_options(${name} PRIVATE -O0)
        target_link_libraries(${name} PRIVATE feederplan_test_support ${ARGN})
        add_test(NAME ${name} COMMAND ${name})
        set_tests_properties(${name} PROPERTIES ENVIRONMENT QT_QPA_PLATFORM=offscreen TIMEOUT 1200)
    endforeach()
endfunction()

feederplan_tests(study feederplan_study)

feederplan_tests(study_file feederplan_io feederplan_planning PkgConfig::Zip)

feederplan_tests(powerflow feederplan_powerflow)

feederplan_tests(validation feederplan_io feederplan_powerflow)
feederplan_tests(readers feederplan_io feederplan_powerflow PkgConfig::XlsxWriter)
add_subdirectory(fuzz)
add_executable(bench_readers bench/readers/readers.cpp)
set_target_properties(bench_readers PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
target_link_libraries(bench_readers PRIVATE feederplan_test_support feederplan_io PkgConfig::XlsxWriter)
feederplan_tests(import feederplan_ui_import)

feederplan_tests(plots feederplan_ui_plots)
feederplan_tests(results feederplan_ui_results feederplan_ui_report feederplan_analysis feederplan_io)
feederplan_tests(help feederplan_ui_help feederplan_ui_findings feederplan_analysis)

feederplan_tests(scenarios feederplan_scenarios)

feederplan_tests(capacitors feederplan_planning feederplan_io)

feederplan_tests(analysis feederplan_analysis feederplan_io)

feederplan_tests(tools feederplan_ui_tools)

add_library(feederplan_test_window STATIC window/workbench.cpp)
target_link_libraries(feederplan_test_window PUBLIC feederplan_test_support feederplan_ui_window)
target_compile_options(feederplan_test_window PRIVATE -O0)

# These run the built program, as a user would.
add_library(feederplan_built_cli INTERFACE)
add_dependencies(feederplan_built_cli feederplan-cli)
target_compile_definitions(feederplan_built_cli INTERFACE PROGRAMS_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
feederplan_tests(cli feederplan_io feederplan_built_cli)
add_dependencies(cli_manual feederplan)
target_compile_definitions(cli_manual PRIVATE CMAKE_PROGRAM="${CMAKE_COMMAND}")
feederplan_tests(window feederplan_test_window)
add_subdirectory(bench/planner)
add_subdirectory(bench/window)
feederplan_tests(milp feederplan_milp)
feederplan_tests(bounds feederplan_bounds)
feederplan_tests(planning feederplan_planning feederplan_io)
feederplan_tests(document feederplan_ui_document feederplan_planning)
feederplan_tests(verify feederplan_verify feederplan_planning feederplan_io)
