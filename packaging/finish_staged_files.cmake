# Run by CPack on the staged files, for what Debian asks of a package beyond a plain installation.
set(prefix ${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX})
file(COPY ${CPACK_FEEDERPLAN_CHANGELOG} DESTINATION ${prefix}/share/doc/feederplan
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
file(GLOB_RECURSE pages ${prefix}/share/man/*)
execute_process(COMMAND gzip -9n ${pages} ${prefix}/share/doc/feederplan/changelog COMMAND_ERROR_IS_FATAL ANY)
file(GLOB programs ${prefix}/bin/*)
execute_process(COMMAND strip --remove-section=.comment ${programs} COMMAND_ERROR_IS_FATAL ANY)
