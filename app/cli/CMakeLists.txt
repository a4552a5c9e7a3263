file(GLOB sources CONFIGURE_DEPENDS *.cpp *.h)
add_executable(feederplan-cli ${sources})
target_link_libraries(feederplan-cli PRIVATE feederplan_io feederplan_analysis feederplan_ui_report feederplan_ui_tools)
target_compile_options(feederplan-cli PRIVATE $<$<CONFIG:Release>:-O1>)
set_source_files_properties(main.cpp PROPERTIES COMPILE_DEFINITIONS FEEDERPLAN_VERSION="${PROJECT_VERSION}")
install(TARGETS feederplan-cli)

if(UNIX AND NOT APPLE)
    # The manual page is made from the table of commands, so the two cannot drift apart.
    add_custom_command(TARGET feederplan-cli POST_BUILD COMMAND feederplan-cli --man-page > feederplan-cli.1)
endif()
