// Analyses over a type of the caller's. Include eqsat.hpp instead.
#ifndef EQSAT_ANALYSIS_HPP
#define EQSAT_ANALYSIS_HPP

#include <functional>

#include "egraph.hpp"

namespace eqsat {

// A fact kept for each class. Data must be copyable and have `==`, which tells whether a join changed it.
template <class Data> struct Analysis {
    // What one node tells about its class, from the data of its children.
    std::function<Data(EGraphRef, const Node &, const std::vector<Data> &)> make;
    // All that two values of one class tell.
    std::function<Data(const Data &, const Data &)> join;
    // Adds to a class what its data implies. It may be left empty.
    std::function<void(EGraphRef, Id, const Data &)> modify = {};
};

namespace detail {

template <class Data> struct AnalysisCallbacks {
    static const Analysis<Data> &of(void *user) { return *static_cast<Analysis<Data> *>(user); }
    static const Data &unbox(eqsat_data data) { return *std::any_cast<Data>(boxed(data)); }
    static eqsat_data box(Data value) { return reinterpret_cast<std::uintptr_t>(new std::any(std::move(value))); }

    static eqsat_status make(void *user, eqsat_egraph *egraph, eqsat_op_kind kind, const char *op,
                             const Id *children, const eqsat_data *child_data, std::size_t arity,
                             eqsat_data *data) noexcept {
        return shield([&] {
            std::vector<Data> values;
            for (std::size_t index = 0; index < arity; index++) values.push_back(unbox(child_data[index]));
            *data = box(of(user).make(EGraphRef(egraph), node(kind, op, children, arity), values));
        });
    }

    static eqsat_status join(void *user, eqsat_data current, eqsat_data other, eqsat_data *joined,
                             bool *changed) noexcept {
        return shield([&] {
            Data value = of(user).join(unbox(current), unbox(other));
            if (value == unbox(current)) return;
            *joined = box(std::move(value));
            *changed = true;
        });
    }

    static eqsat_status modify(void *user, eqsat_egraph *egraph, Id id, eqsat_data data) noexcept {
        return shield([&] { of(user).modify(EGraphRef(egraph), id, unbox(data)); });
    }

    static void release(void *, eqsat_data data) noexcept { delete boxed(data); }
};

} // namespace detail

} // namespace eqsat

#endif
