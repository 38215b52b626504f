find_package(Threads REQUIRED)

# Each folder adds its files to one of these two lists. The undo layer is also built alone, for
# hosts that bring their own kernel.
add_library(twcc_undo_sources INTERFACE)
add_library(twcc_kernel_sources INTERFACE)

function(twcc_add_runtime_library target name)
    add_library(${target} STATIC)
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} POSITION_INDEPENDENT_CODE OFF)
    target_compile_options(${target} PRIVATE -fPIE)
    if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
        # A line prefetched from another core for reading must be fetched again to be written.
        target_compile_options(${target} PRIVATE -mprfchw)
    endif()
    target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/runtime
                                                ${PROJECT_SOURCE_DIR}/runtime/include)
    target_link_libraries(${target} PRIVATE ${ARGN} PUBLIC Threads::Threads m ${CMAKE_DL_LIBS})
    install(TARGETS ${target} ARCHIVE DESTINATION lib)
endfunction()

add_subdirectory(undo)
add_subdirectory(state)
add_subdirectory(kernel)
add_subdirectory(hosts)

twcc_add_runtime_library(twcc_runtime twcc twcc_undo_sources twcc_kernel_sources)

# twcc links one of these in place of libtwcc.a when a model is built with the matching sanitizer.
twcc_add_runtime_library(twcc_runtime_asan twcc-asan twcc_undo_sources twcc_kernel_sources)
target_compile_options(twcc_runtime_asan PRIVATE -O1 -fsanitize=address,undefined
                                                 -fno-sanitize-recover=all)
twcc_add_runtime_library(twcc_runtime_tsan twcc-tsan twcc_undo_sources twcc_kernel_sources)
target_compile_options(twcc_runtime_tsan PRIVATE -O1 -fsanitize=thread)

install(DIRECTORY include/ DESTINATION include)
