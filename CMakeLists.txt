cmake_minimum_required(VERSION 3.20)
project(twcc VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Makes plain C simulations reversible and runs them under Time Warp")

option(TWCC_WERROR "Treat compiler warnings as errors" OFF)
option(TWCC_TESTS "Build the tests" ON)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wundef
                    -Wwrite-strings -Wformat=2 -Wno-format-nonliteral
                    $<$<BOOL:${TWCC_WERROR}>:-Werror>)

# The build tree has the installed layout (bin, lib, include), so twcc finds its parts the same
# way in both.
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/runtime/include ${PROJECT_BINARY_DIR}/include SYMBOLIC)

add_subdirectory(runtime)
add_subdirectory(rewriter)
add_subdirectory(samples)
add_subdirectory(packaging)
if(TWCC_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
