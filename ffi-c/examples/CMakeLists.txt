cmake_minimum_required(VERSION 3.10)
project(till C)

find_package(tillseal 0.1 REQUIRED)

add_executable(till till.c)
target_link_libraries(till tillseal::tillseal)

add_executable(till-static till.c)
target_link_libraries(till-static tillseal::static)
