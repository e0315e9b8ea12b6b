cmake_minimum_required(VERSION 3.16)
project(client LANGUAGES CXX)

find_package(eqsat ${WANTED} REQUIRED)

add_executable(shared main.cpp)
target_link_libraries(shared PRIVATE eqsat::eqsat)

add_executable(static main.cpp)
target_link_libraries(static PRIVATE eqsat::static)
