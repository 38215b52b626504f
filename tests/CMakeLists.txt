find_package(PkgConfig REQUIRED)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# A CMocka program built from SOURCE and linked with the libraries that follow it.
function(twcc_add_unit_test name source)
    string(REPLACE "/" "_" target test_${name})
    add_executable(${target} ${source})
    target_link_libraries(${target} PRIVATE PkgConfig::CMOCKA ${ARGN})
    add_test(NAME ${name} COMMAND ${target})
    set_tests_properties(${name} PROPERTIES TIMEOUT 120)
endfunction()

# A bash script that sources common.sh. Further arguments are passed to it.
function(twcc_add_script_test name script)
    add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN})
    set_tests_properties(${name} PROPERTIES TIMEOUT 400 SKIP_RETURN_CODE 77 ENVIRONMENT
        "TWCC_SOURCE=${PROJECT_SOURCE_DIR};TWCC_BUILD=${PROJECT_BINARY_DIR}")
endfunction()

add_subdirectory(runtime/undo)
add_subdirectory(runtime/state)
add_subdirectory(runtime/kernel)
add_subdirectory(runtime/hosts)
add_subdirectory(rewriter)
add_subdirectory(driver)
add_subdirectory(compare)
add_subdirectory(samples)
