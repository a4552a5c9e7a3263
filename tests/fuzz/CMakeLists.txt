# Always compiled, so that it keeps up with the readers. It links only in the "fuzz" preset.
add_library(feederplan_fuzz OBJECT fuzz.cpp)
target_link_libraries(feederplan_fuzz PUBLIC feederplan_io PkgConfig::Zip)

if(FEEDERPLAN_SANITIZE MATCHES fuzzer-no-link)
    add_custom_target(fuzzers)
    foreach(parser matpower pandapower opendss table workbook series study)
        add_executable(fuzz_${parser})
        target_link_libraries(fuzz_${parser} PRIVATE feederplan_fuzz)
        target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
        add_dependencies(fuzzers fuzz_${parser})
    endforeach()
endif()
