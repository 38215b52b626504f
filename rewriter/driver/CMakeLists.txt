add_executable(twcc build.c invocation.c main.c options.c source.c toolchain.c)
set_target_properties(twcc PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
                                      INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_definitions(twcc PRIVATE TWCC_VERSION="${PROJECT_VERSION}")
target_link_libraries(twcc PRIVATE twcc_compare twcc_rewriter twcc_tool)
install(TARGETS twcc RUNTIME DESTINATION bin)
