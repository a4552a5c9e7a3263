if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    # Binding every symbol at the start lets the loader make their table read-only.
    add_link_options(LINKER:-z,relro,-z,now)
endif()

add_subdirectory(cli)
add_subdirectory(workbench)
