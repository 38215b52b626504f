# libclang has no pkg-config file, and distributions keep several versions side by side.
# -DCMAKE_PREFIX_PATH=<LLVM's folder> picks one.
set(llvm_folders)
foreach(version 19 20 21 22 18 17)
    list(APPEND llvm_folders /usr/lib/llvm-${version} /usr/lib64/llvm${version}
                             /usr/lib/llvm${version} /usr/lib/llvm/${version})
endforeach()
find_path(LIBCLANG_INCLUDE_DIR clang-c/Index.h HINTS ${llvm_folders} PATH_SUFFIXES include)
find_library(LIBCLANG_LIBRARY clang HINTS ${LIBCLANG_INCLUDE_DIR}/.. PATH_SUFFIXES lib lib64)
if(NOT LIBCLANG_INCLUDE_DIR OR NOT LIBCLANG_LIBRARY)
    message(FATAL_ERROR "twcc needs libclang 17 or later. On Debian, install libclang-19-dev.")
endif()
file(STRINGS ${LIBCLANG_INCLUDE_DIR}/clang-c/Index.h since_17 REGEX clang_getCursorUnaryOperatorKind)
if(NOT since_17)
    message(FATAL_ERROR "The libclang in ${LIBCLANG_INCLUDE_DIR} is older than 17. "
                        "On Debian, install libclang-19-dev, and delete CMakeCache.txt.")
endif()
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBELF REQUIRED IMPORTED_TARGET libelf)

add_library(twcc_rewriter STATIC
    rewrite.c
    source/diagnostic.c source/expressions.c source/nodes.c source/parse.c source/symbols.c
    source/tokens.c source/tree.c source/types.c
    analysis/access.c analysis/alias.c analysis/call_graph.c analysis/calls.c analysis/effects.c
    analysis/facts.c analysis/library.c analysis/linked.c analysis/places.c analysis/plan.c
    analysis/plan_expression.c analysis/plan_loop.c analysis/plan_statement.c analysis/plan_switch.c
    analysis/plan_write.c analysis/planner.c analysis/recompute.c analysis/repeatable.c
    analysis/sharing.c
    analysis/target_ross.c analysis/target_twcc.c analysis/variants.c analysis/warnings.c
    emit/calls.c emit/checks.c emit/clones.c emit/comments.c
    emit/explain.c emit/forward.c emit/macros.c
    emit/names.c emit/nodes.c emit/original.c emit/registration.c emit/reverse.c emit/statics.c
    emit/sums.c emit/whole.c emit/wrappers.c emit/writer.c)
target_include_directories(twcc_rewriter PUBLIC . PRIVATE ${PROJECT_SOURCE_DIR}/runtime/include)
target_include_directories(twcc_rewriter SYSTEM PRIVATE ${LIBCLANG_INCLUDE_DIR})
target_link_libraries(twcc_rewriter PRIVATE ${LIBCLANG_LIBRARY} PkgConfig::GLIB PkgConfig::LIBELF)

add_subdirectory(tool)
add_subdirectory(compare)
add_subdirectory(driver)
