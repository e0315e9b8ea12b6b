// What a run did. Include eqsat.hpp instead.
#ifndef EQSAT_REPORT_HPP
#define EQSAT_REPORT_HPP

#include "terms.hpp"

namespace eqsat {

class Report : public detail::Handle<eqsat_report, eqsat_report_free> {
public:
    struct Totals {
        std::size_t iterations, rules, nodes, classes;
        double seconds;
    };

    struct Iteration {
        std::size_t nodes, classes, matches, applications;
        double search_seconds, apply_seconds, rebuild_seconds;
    };

    struct Rule {
        std::string name;
        std::size_t matches, applications, bans;
        double seconds;
    };

    using Handle::Handle;

    StopReason stop_reason() const {
        eqsat_stop_reason reason = 0;
        detail::call(eqsat_report_stop, handle(), &reason, nullptr);
        return static_cast<StopReason>(reason);
    }

    std::string stop_description() const { return detail::get<const char *>(eqsat_report_stop, handle(), nullptr); }

    Totals totals() const {
        Totals run{};
        detail::call(eqsat_report_totals, handle(), &run.iterations, &run.rules, &run.nodes, &run.classes,
                     &run.seconds);
        return run;
    }

    Iteration iteration(std::size_t index) const {
        Iteration one{};
        detail::call(eqsat_report_iteration, handle(), index, &one.nodes, &one.classes, &one.matches,
                     &one.applications, &one.search_seconds, &one.apply_seconds, &one.rebuild_seconds);
        return one;
    }

    // One rule over the whole run, or in one iteration.
    Rule rule(std::size_t index, std::optional<std::size_t> iteration = {}) const {
        Rule sums{};
        const char *name = nullptr;
        detail::call(eqsat_report_rule, handle(), index, iteration.value_or(0), iteration ? 1 : totals().iterations,
                     &name, &sums.matches, &sums.applications, &sums.bans, &sums.seconds);
        sums.name = name;
        return sums;
    }

    // The names of the phases that had not begun when the run stopped.
    std::vector<std::string> skipped_phases() const {
        const char *const *names = nullptr;
        std::size_t count = 0;
        detail::call(eqsat_report_skipped_phases, handle(), &names, &count);
        return std::vector<std::string>(names, names + count);
    }

    std::string text() const { return detail::take_text(detail::get<char *>(eqsat_report_text, handle())); }
};

} // namespace eqsat

#endif
