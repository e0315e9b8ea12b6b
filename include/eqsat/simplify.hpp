// The simplifier. Include eqsat.hpp instead.
#ifndef EQSAT_SIMPLIFY_HPP
#define EQSAT_SIMPLIFY_HPP

#include "terms.hpp"

namespace eqsat {

inline std::string simplify(const std::string &text, OptionalRules rules = {}, OptionalOptions options = {},
                            Syntax syntax = Syntax::sexp) {
    return detail::take_text(detail::get<char *>(
        eqsat_simplify, detail::c_text(text), static_cast<eqsat_syntax>(syntax), rules.handle(), options.handle()));
}

// Each item of the result is a term, or that item's own error.
inline Terms simplify(const Terms &terms, OptionalRules rules = {}, OptionalOptions options = {}) {
    return Terms(
        detail::get<eqsat_terms *>(eqsat_simplify_terms, terms.handle(), rules.handle(), options.handle()));
}

struct SimplifiedCores {
    std::string text;
    // Where and why a core was copied as it is.
    std::vector<std::string> notes;
    std::size_t failures;
};

inline SimplifiedCores simplify_fpcore(const std::string &text, OptionalRules rules = {},
                                       OptionalOptions options = {}) {
    char *result = nullptr, *notes = nullptr;
    const auto failures = detail::get<std::size_t>(eqsat_simplify_fpcore, detail::c_text(text), rules.handle(),
                                                   options.handle(), &result, &notes);
    const detail::Owned<char, eqsat_free> result_owner(result), notes_owner(notes);
    return {result, detail::split_lines(notes), failures};
}

} // namespace eqsat

#endif
