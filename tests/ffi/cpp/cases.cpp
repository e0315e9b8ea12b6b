// The table of cases that every front end answers alike.
#include <algorithm>
#include <fstream>
#include <set>

#include "support.hpp"

using namespace eqsat;

namespace {

std::pair<std::string, std::string> cut(const std::string &text, const std::string &separator) {
    const std::size_t at = text.find(separator);
    return {text.substr(0, at), at == std::string::npos ? "" : text.substr(at + separator.size())};
}

class Case {
public:
    explicit Case(std::string line) {
        while (!line.empty()) {
            const auto [field, rest] = cut(line, " | ");
            fields_.push_back(cut(field, " "));
            line = rest;
        }
    }

    std::optional<std::string> field(const std::string &name) const {
        const auto found =
            std::find_if(fields_.begin(), fields_.end(), [&](auto &one) { return one.first == name; });
        return found == fields_.end() ? std::nullopt : std::optional(found->second);
    }

    std::string answer() {
        const auto &[command, input] = fields_[0];
        if (command == "check") return findings(input);
        if (!field("rules") && !field("groups") && !field("file")) rules_.add_builtin();
        if (field("cost") == "depth") cost_ = Cost(Cost::Kind::depth);
        for (std::size_t index = 1; index < fields_.size(); index++)
            apply(fields_[index].first, fields_[index].second);
        const bool has_cost = field("cost") || field("weight") || field("forbid");
        if (has_cost) options_.cost(cost_);
        if (command == "prove") return checked(prove(input, *field("to"), rules_, options_, syntax()));
        if (field("explain") || field("note")) {
            const Terms results = simplify(Terms::parse({input}, syntax()), rules_, options_);
            return field("note") ? results.note(0) : checked(Proof(results, 0));
        }
        if (command == "simplify") return simplify(input, rules_, options_, syntax());
        CHECK(command == "run");
        EGraph graph(options_.theory(rules_));
        const Id root = graph.add(input);
        if (field("until")) options_.goals({{root, EQSAT_NO_ID}});
        const Report report = graph.run(rules_, options_);
        return report.stop_description() + ": " + (has_cost ? graph.extract(root, cost_) : graph.extract(root));
    }

    Texts warnings() const { return rules_.warnings(); }

private:
    Syntax syntax() const { return field("infix") ? Syntax::infix : Syntax::sexp; }

    std::string checked(const Proof &proof) const {
        proof.check(rules_);
        return proof.text();
    }

    std::string findings(const std::string &text) {
        std::string all;
        for (const auto &[rule, finding, detail] : rules_.add_text(text).check())
            all += rule + " " + finding + ": " + detail + "; ";
        return all;
    }

    void apply(const std::string &name, const std::string &value) {
        static const std::set<std::string> read_elsewhere{"is", "has",   "fails", "warns",
                                                          "to", "infix", "cost",  "note"};
        if (name == "rules")
            rules_.add_text(value);
        else if (name == "groups")
            rules_.add_builtin(value);
        else if (name == "file")
            rules_.add_file(CHECKOUT "/" + value);
        else if (name == "forbid")
            cost_.forbid(value);
        else if (name == "weight")
            cost_.weight(cut(value, "=").first, std::stod(cut(value, "=").second));
        else if (name == "no-fold")
            options_.fold(false);
        else if (name == "analysis")
            options_.analysis(value == "on");
        else if (name == "prune")
            options_.prune(value == "on");
        else if (name == "algebra")
            options_.algebra(value == "on");
        else if (name == "rounds")
            options_.rounds(std::stoul(value));
        else if (name == "iter-limit")
            options_.iteration_limit(std::stoul(value));
        else if (name == "explain")
            options_.proofs(true);
        else if (name == "decimals")
            options_.decimals(value == "on");
        else if (name == "digits")
            options_.digits(std::stoul(value));
        else if (name == "until")
            options_.until(value);
        else if (name == "assume") {
            assumptions_.push_back(Terms::parse({value}, syntax()).text(0));
            options_.assumptions(assumptions_);
        } else if (!read_elsewhere.count(name))
            options_.named(name, value);
    }

    std::vector<std::pair<std::string, std::string>> fields_;
    Rules rules_;
    Options options_;
    Cost cost_;
    Texts assumptions_;
};

void check_case(const std::string &line, int number) {
    static const Texts kinds{"", "syntax", "rule", "invalid-argument", "limit", "not-found", "unsound"};
    Case row(line);
    std::string answer, kind, warnings;
    try {
        answer = row.answer();
    } catch (const Error &error) {
        answer = error.what();
        kind = kinds.at(static_cast<std::size_t>(error.kind()));
    }
    std::replace(answer.begin(), answer.end(), '\n', ' ');
    for (const std::string &warning : row.warnings()) warnings += warning;

    const auto warns = row.field("warns");
    if (kind != row.field("fails").value_or("") || answer != row.field("is").value_or(answer) ||
        answer.find(row.field("has").value_or("")) == std::string::npos ||
        (warns ? warnings.find(*warns) == std::string::npos : !warnings.empty())) {
        fail((kind + " " + answer + " " + warnings).c_str(), "cases.txt", number);
    }
}

} // namespace

void test_cases() {
    std::ifstream table(CHECKOUT "/tests/cases.txt");
    int number = 0, count = 0;
    for (std::string line; std::getline(table, line);) {
        number++;
        if (line.empty() || line[0] == '#') continue;
        check_case(line, number);
        count++;
    }
    CHECK(count >= 40);
}
