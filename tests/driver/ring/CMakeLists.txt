# A user's project, built by the tests against an installed twcc.
cmake_minimum_required(VERSION 3.21)
project(ring C)
find_package(twcc 0.1 REQUIRED)

add_library(tally STATIC tally.c)
twcc_instrument(tally)

add_executable(ring ring.c)
target_link_libraries(ring PRIVATE tally)
twcc_instrument(ring)

# All of this model is in a library, so the program gets the runtime through that.
add_library(whole_ring STATIC ring.c tally.c)
twcc_instrument(whole_ring)
file(WRITE ${PROJECT_BINARY_DIR}/empty.c "")
add_executable(ring_from_library ${PROJECT_BINARY_DIR}/empty.c)
target_link_libraries(ring_from_library whole_ring)
