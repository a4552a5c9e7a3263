# What is installed beside the two programs, and the Debian package.
set(data ${CMAKE_INSTALL_DATADIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/samples/ DESTINATION ${data}/feederplan/samples)
set(doc ${CMAKE_INSTALL_DATAROOTDIR}/doc/feederplan)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${doc})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${doc})
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${doc} RENAME copyright)

if(NOT UNIX OR APPLE)
    return()
endif()

# The defaults are reserved names, which belong to nobody. Whoever passes a package on sets their own.
set(CPACK_PACKAGE_CONTACT "FeederPlan maintainers <maintainers@feederplan.invalid>"
    CACHE STRING "Who answers for the package: Name <address>")
set(FEEDERPLAN_APPSTREAM_ID org.example.feederplan CACHE STRING "The AppStream id: a domain of your own, reversed")
configure_file(changelog.in changelog @ONLY)
configure_file(metainfo.xml.in metainfo.xml @ONLY)

set(icon ${PROJECT_SOURCE_DIR}/resources/icons/feederplan.svg)
install(FILES ${icon} DESTINATION ${data}/icons/hicolor/scalable/apps)
install(FILES ${icon} DESTINATION ${data}/icons/hicolor/scalable/mimetypes RENAME application-x-feederplan-study.svg)
install(FILES feederplan.desktop DESTINATION ${data}/applications)
install(FILES feederplan-mime.xml DESTINATION ${data}/mime/packages RENAME feederplan.xml)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/metainfo.xml DESTINATION ${data}/metainfo
        RENAME ${FEEDERPLAN_APPSTREAM_ID}.metainfo.xml)
install(FILES feederplan.1 ${PROJECT_BINARY_DIR}/app/cli/feederplan-cli.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES fplan.5 DESTINATION ${CMAKE_INSTALL_MANDIR}/man5)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME feederplan)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "workbench for planning electricity distribution feeders")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/finish_staged_files.cmake)
set(CPACK_FEEDERPLAN_CHANGELOG ${CMAKE_CURRENT_BINARY_DIR}/changelog)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "FeederPlan finds where and when to add PV, wind, storage, capacitors, lines
and switches to a balanced distribution feeder at least cost, and checks every
plan with an AC power flow. It has a desktop program, a command line, sample
studies and a manual.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# A PDF needs a font, which does not show among the linked libraries.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-dejavu-core, hicolor-icon-theme")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-inter, shared-mime-info")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "qt6-wayland, coinor-cbc, parallel, slurm-client")
include(CPack)
