# A target a folder, as in core. Widgets spend their time inside Qt, so -O1 costs nothing and builds sooner.
function(feederplan_ui_library folder)
    feederplan_library(feederplan_ui_${folder} ${folder} ${ARGN})
    set_target_properties(feederplan_ui_${folder} PROPERTIES AUTOMOC ON)
    target_compile_options(feederplan_ui_${folder} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

feederplan_ui_library(theme PUBLIC feederplan_study Qt6::Widgets PRIVATE Qt6::Svg)
file(GLOB icons CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/icons/*.svg)
qt_add_resources(feederplan_ui_theme icons PREFIX /icons BASE ${PROJECT_SOURCE_DIR}/resources/icons FILES ${icons})

feederplan_ui_library(document PUBLIC feederplan_ui_theme feederplan_powerflow Threads::Threads)

feederplan_ui_library(diagram PUBLIC feederplan_ui_document)

# Plots, results and the report
feederplan_ui_library(plots PUBLIC feederplan_ui_theme PRIVATE QCustomPlotQt6::QCustomPlotQt6 Qt6::Svg)
feederplan_ui_library(findings PUBLIC feederplan_ui_plots feederplan_ui_diagram PRIVATE feederplan_io)
feederplan_ui_library(report PUBLIC feederplan_ui_findings PRIVATE Qt6::PrintSupport)
feederplan_ui_library(results PUBLIC feederplan_ui_findings PRIVATE feederplan_planning feederplan_io)
feederplan_ui_library(help PUBLIC feederplan_ui_theme)
# Pictures apart from the text, so that a change of wording does not compile them again.
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
file(GLOB pictures CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/images/*.png)
qt_add_resources(feederplan_ui_help manual PREFIX /docs BASE ${PROJECT_SOURCE_DIR}/docs FILES ${pages})
qt_add_resources(feederplan_ui_help pictures PREFIX /docs BASE ${PROJECT_SOURCE_DIR}/docs FILES ${pictures})

# Import dialogs
feederplan_ui_library(import PUBLIC feederplan_ui_plots feederplan_ui_diagram feederplan_io feederplan_scenarios)

# Analysis tools
feederplan_ui_library(tools PUBLIC feederplan_ui_findings feederplan_analysis)

# The editors and the window
feederplan_ui_library(editors PUBLIC feederplan_ui_diagram PRIVATE feederplan_ui_findings feederplan_io)
feederplan_ui_library(window PUBLIC feederplan_ui_editors feederplan_planning feederplan_io
    PRIVATE feederplan_ui_results feederplan_ui_report feederplan_ui_help feederplan_ui_tools feederplan_ui_import)
