# The samples are built by the twcc of this build, into samples/ under the build folder.
if(NOT TARGET twcc)
    return()
endif()

file(GLOB runtime_headers ${PROJECT_SOURCE_DIR}/runtime/include/*)
add_custom_target(samples ALL)

function(twcc_add_sample name)
    file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c)
    file(GLOB headers ${name}/*.h common/*.h)
    set(program ${CMAKE_CURRENT_BINARY_DIR}/${name})
    add_custom_command(OUTPUT ${program}
        COMMAND ${CMAKE_COMMAND} -E env TWCC_CC=${CMAKE_C_COMPILER} $<TARGET_FILE:twcc>
                -O2 -g -Wall -Wextra $<$<BOOL:${TWCC_WERROR}>:-Werror> ${sources} -o ${program} -lm
        DEPENDS twcc twcc_runtime ${sources} ${headers} ${runtime_headers}
        COMMENT "Building the sample ${name} with twcc"
        COMMAND_EXPAND_LISTS VERBATIM)
    add_custom_target(sample_${name} DEPENDS ${program})
    add_dependencies(samples sample_${name})
endfunction()

foreach(name atm flow hypercube mixed pcs phold phold-variants rootsim-phold)
    twcc_add_sample(${name})
endforeach()

add_executable(bare-ladder benchmark/bare-ladder.c)
target_link_libraries(bare-ladder PRIVATE m)
add_dependencies(samples bare-ladder)

# These bring their own reverse code, so the plain compiler builds them.
foreach(name atm phold)
    add_executable(handwritten-${name} handwritten/${name}.c)
    target_compile_options(handwritten-${name} PRIVATE -O2)
    target_link_libraries(handwritten-${name} PRIVATE twcc_runtime)
    add_dependencies(samples handwritten-${name})
endforeach()
