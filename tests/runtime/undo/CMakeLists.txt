find_package(Threads REQUIRED)

# The tests link the undo layer alone, which also shows that it needs no kernel.
add_library(twcc_undo_test_host STATIC host.c)
target_include_directories(twcc_undo_test_host PUBLIC ${PROJECT_SOURCE_DIR}/runtime
                                                      ${PROJECT_SOURCE_DIR}/runtime/include)
target_link_libraries(twcc_undo_test_host PRIVATE twcc_undo_sources
                                          PUBLIC PkgConfig::CMOCKA Threads::Threads m)

foreach(part log heap random held watch libc)
    twcc_add_unit_test(undo/${part} ${part}.c twcc_undo_test_host)
endforeach()
