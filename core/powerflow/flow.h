#pragma once

#include "core/study/feeder.h"

namespace feederplan::powerflow {

/// Power put into a bus, on top of its load.
struct Injection {
    int bus = 0;
    double kw = 0;
    double kvar = 0;
};

/// One operating point of a feeder.
struct Loading {
    double loadFactor = 1;
    double reactiveLoadFactor = 1;
    std::vector<Injection> injections;
};

struct BusFlow {
    bool energised = false; ///< Without a path to a source, its voltage is 0 and its load is not served.
    double voltagePu = 0;
    double angleDeg = 0;
};

struct LineFlow {
    double kw = 0; ///< Into the `from` end.
    double kvar = 0;
    double lossKw = 0;
    double kva = 0;        ///< The larger of its two ends.
    double currentKva = 0; ///< The larger current, as kVA at nominal voltage.
    double currentA = 0;   ///< The same, at the `to` bus's voltage level.
};

struct SourceFlow {
    double kw = 0;
    double kvar = 0;
};

/// Lists are in the feeder's order. Where the flow did not converge, they hold zeros.
struct Flow {
    bool converged = false;
    double loadKw = 0; ///< Of energised buses.
    double loadKvar = 0;
    double lossKw = 0; ///< In lines and transformers.
    double gridKw = 0; ///< All sources together.
    double gridKvar = 0;
    double minVoltagePu = 0; ///< Of energised buses.
    double maxVoltagePu = 0;
    int minVoltageBus = -1;
    std::vector<BusFlow> buses;
    std::vector<LineFlow> lines;
    std::vector<SourceFlow> sources;
};

// These throw `InputError` where a line, source or infeed names a bus that does not exist.

/// The balanced AC power flow.
Flow solveFlow(const Feeder& feeder, const Loading& loading = {});

/// The same for many operating points, with one factorisation.
std::vector<Flow> solveFlows(const Feeder& feeder, const std::vector<Loading>& loadings);

/// The largest fraction of the loading, up to 1, at which the flow has a solution.
double carriedFraction(const Feeder& feeder, const Loading& loading = {});

} // namespace feederplan::powerflow
