add_executable(feederplan WIN32 main.cpp)
target_link_libraries(feederplan PRIVATE feederplan_ui_window)
target_compile_definitions(feederplan PRIVATE FEEDERPLAN_VERSION="${PROJECT_VERSION}")
install(TARGETS feederplan)

# Gathers every string that users see into feederplan.ts, for a translator to fill in.
find_program(LUPDATE lupdate HINTS ${QT6_INSTALL_PREFIX}/${QT6_INSTALL_BINS} NO_DEFAULT_PATH)
if(LUPDATE)
    add_custom_target(translations
        COMMAND ${LUPDATE} -I . app core ui -locations none -ts ${PROJECT_BINARY_DIR}/feederplan.ts
        WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endif()
