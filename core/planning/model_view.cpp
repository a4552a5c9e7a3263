#include "core/planning/model_view.h"

#include "core/milp/model_files.h"
#include "core/planning/assessor.h"
#include "core/planning/whole/families.h"
#include "core/planning/whole/whole_model.h"
#include "core/powerflow/replay.h"
#include "core/study/text.h"

namespace feederplan::planning {

namespace {

milp::Model wholeModelOf(const Inputs& inputs)
{
    Assessor assessor(inputs);
    if (inputs.limits.maxEmissionsFraction) {
        assessor.baseline({});
    }
    return std::move(WholeModel(assessor.problem, WholeModel::Use::Reading).model);
}

} // namespace

ModelDescription describeModel(const Inputs& inputs)
{
    const milp::Model model = wholeModelOf(inputs);
    ModelDescription description{
        .objectiveWords = Text::tr("Least total cost: what the devices cost to buy and keep, and in each period, for "
                                   "the hours that it stands for, the energy bought, the devices' running, carbon, "
                                   "losses and unserved load."),
        .objectiveSymbols =
            "min Σ<sub>d,y</sub> <i>c</i><sub>d,y</sub> (<i>n</i><sub>d,y</sub> − <i>n</i><sub>d,y−1</sub>) + "
            "Σ<sub>y,t</sub> <i>w</i><sub>y</sub> <i>h</i><sub>t</sub> (π<sub>t</sub> <i>P</i><sub>t</sub> + "
            "Σ<sub>d</sub> κ<sub>d</sub> <i>p</i><sub>d,t</sub> + λ Σ<sub>ij</sub> <i>r</i> ℓ<sub>ij,t</sub> + "
            "ν Σ<sub>j</sub> <i>U</i><sub>j,t</sub>)",
        .objectiveLegend =
            Text::tr("<i>c</i>: cost of a unit of device d bought in year y. <i>n</i>: units owned. <i>w</i>: discount "
                     "weight. <i>h</i>: hours that period t stands for. π: energy and carbon price. <i>P</i>: power "
                     "from the grid. κ: running cost. <i>p</i>: output. λ: extra loss price. <i>r</i> ℓ: a line's "
                     "loss. ν: value of lost load. <i>U</i>: unserved load."),
        .columns = model.columnCount(),
        .integerColumns = std::ranges::count(model.columns, true, &milp::Column::integer),
        .rows = model.rowCount(),
        .families = describeFamilies()};
    for (const milp::Row& row : model.rows) {
        ++description.families[row.family].rows;
    }
    std::erase_if(description.families, [](const ConstraintFamily& family) { return family.rows == 0; });
    return description;
}

QByteArray exportModel(const Inputs& inputs, ModelFormat format)
{
    const auto write = format == ModelFormat::Mps ? milp::toMps : milp::toLp;
    return QByteArray::fromStdString(write(wholeModelOf(inputs), familyKeys()));
}

std::optional<LinearFlow> linearFlow(const Inputs& inputs, const Outcome& outcome, int period)
{
    const std::vector<Period> periods = operatingPeriods(inputs);
    const auto [feeder, loading] = powerflow::snapshotOf(inputs, periods, outcome, period);
    const powerflow::Network network = powerflow::compileNetwork(feeder);
    const powerflow::Tree tree(network);
    std::vector<Complex> typicalFlow = losslessFlows(network);
    std::vector<std::vector<Circuit>> lines(network.branches.size());
    for (int line = 0; line < count(lines); ++line) {
        typicalFlow[line] *= loading.loadFactor;
        if (tree.branchSlots[line].index >= 0) {
            lines[line].push_back({network.branches[line], milp::infinity, 1});
        }
    }
    const Limits none{.minVoltagePu = std::nullopt, .maxVoltagePu = std::nullopt};
    const FlowSettings settings{network, none, 4 * std::max(std::hypot(feeder.loadKw(), feeder.loadKvar()), 1.0) / 1000,
                                hasFinePlanes(1.0 * count(periods) * count(lines)), !tree.chords.empty()};
    milp::Model model;
    Curves curves(false);
    BranchFlow flow(model, curves, settings, lines, typicalFlow);
    for (int bus = 0; bus < network.busCount(); ++bus) {
        flow.inject(bus, -loading.loadFactor * network.load[bus].real(),
                    -loading.reactiveLoadFactor * network.load[bus].imag());
        if (!tree.energised(bus)) {
            flow.inject(bus, model.addVariable("idle_p", -milp::infinity, milp::infinity),
                        model.addVariable("idle_q", -milp::infinity, milp::infinity));
        }
    }
    for (const powerflow::Injection& injection : loading.injections) {
        flow.inject(injection.bus, injection.kw / 1000, injection.kvar / 1000);
    }
    flow.finish();
    // Least current, since a line without resistance would leave the least loss undecided.
    for (const milp::Expression& currentSquared : flow.currentsSquared) {
        model.addCost(1, currentSquared);
    }
    const std::optional<milp::LpSolution> solution = milp::LpSolver().solve(model, {});
    if (!solution) {
        return std::nullopt;
    }
    LinearFlow result;
    for (int bus = 0; bus < network.busCount(); ++bus) {
        result.voltagePu.push_back(tree.energised(bus) ? std::sqrt(solution->values[flow.voltageSquared[bus].index])
                                                       : 0);
    }
    for (const milp::Expression& lossMw : flow.lineLossMw) {
        result.lossKw += result.lineLossKw.emplace_back(1000 * lossMw.valueAt(solution->values));
    }
    return result;
}

} // namespace feederplan::planning
