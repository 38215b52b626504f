# find_package(twcc) provides:
#
#   twcc_instrument(TARGET [ROSS])  builds the target's C sources through twcc
#   twcc::twcc                      the twcc executable
#   twcc::runtime                   headers and runtime, for a target made of .tw.c files
#
# Every path is relative to this file, so the installed tree can be moved.
if(CMAKE_VERSION VERSION_LESS 3.21)
    set(twcc_FOUND FALSE)
    set(twcc_NOT_FOUND_MESSAGE "twcc needs CMake 3.21 or later, for linker launchers")
    return()
endif()

if(NOT TARGET twcc::twcc)
    file(REAL_PATH "${CMAKE_CURRENT_LIST_DIR}" _twcc_prefix)
    cmake_path(SET _twcc_prefix NORMALIZE "${_twcc_prefix}/../../..")

    add_executable(twcc::twcc IMPORTED)
    set_target_properties(twcc::twcc PROPERTIES IMPORTED_LOCATION "${_twcc_prefix}bin/twcc")

    add_library(twcc::runtime STATIC IMPORTED)
    set_target_properties(twcc::runtime PROPERTIES
        IMPORTED_LOCATION "${_twcc_prefix}lib/libtwcc.a"
        INTERFACE_INCLUDE_DIRECTORIES "${_twcc_prefix}include"
        INTERFACE_COMPILE_OPTIONS -ffp-contract=off
        INTERFACE_LINK_OPTIONS "LINKER:-rpath,${_twcc_prefix}lib"
        INTERFACE_LINK_LIBRARIES "pthread;m;dl")
    unset(_twcc_prefix)
endif()

# twcc wraps the project's own compiler, so the other targets are built as before.
function(twcc_instrument target)
    cmake_parse_arguments(PARSE_ARGV 1 option ROSS "" "")
    if(option_UNPARSED_ARGUMENTS)
        message(FATAL_ERROR "usage: twcc_instrument(TARGET [ROSS])")
    endif()
    get_target_property(launcher twcc::twcc IMPORTED_LOCATION)
    if(option_ROSS)
        list(APPEND launcher --target=ross)
    endif()
    list(APPEND launcher --launch)
    set_target_properties(${target} PROPERTIES TWCC_INSTRUMENTED ON
        C_COMPILER_LAUNCHER "${launcher}"
        C_LINKER_LAUNCHER "${launcher}"
        CXX_LINKER_LAUNCHER "${launcher}")

    get_target_property(headers twcc::runtime INTERFACE_INCLUDE_DIRECTORIES)
    target_include_directories(${target} SYSTEM PUBLIC "$<BUILD_INTERFACE:${headers}>")

    # A program that uses an instrumented library needs the runtime. If it is instrumented itself,
    # twcc adds the one that suits its sanitizer.
    if(NOT option_ROSS)
        set(is_program "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
        set(is_plain "$<NOT:$<BOOL:$<TARGET_PROPERTY:TWCC_INSTRUMENTED>>>")
        set_property(TARGET ${target} APPEND PROPERTY
            INTERFACE_LINK_LIBRARIES "$<$<AND:${is_program},${is_plain}>:twcc::runtime>")
    endif()
endfunction()
