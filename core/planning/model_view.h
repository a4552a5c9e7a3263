#pragma once

#include "core/study/result.h"

#include <QByteArray>

namespace feederplan::planning {

/// One family of constraints of the whole MILP.
struct ConstraintFamily {
    QString name;
    QString words;
    QString symbols; ///< Rich text, with only <sub>, <sup> and <i>.
    QString legend;  ///< What its symbols stand for, in the same rich text.
    qint64 rows = 0;
};

struct ModelDescription {
    QString objectiveWords;
    QString objectiveSymbols; ///< Rich text.
    QString objectiveLegend;
    qint64 columns = 0;
    qint64 integerColumns = 0;
    qint64 rows = 0;
    std::vector<ConstraintFamily> families; ///< Those that this study has.
};

// These throw `InputError` where `checkInputs` finds an error, or the model is too large for memory.

/// Can take a second or two on a large study.
ModelDescription describeModel(const Inputs& inputs);

enum class ModelFormat { Mps, Lp };

/// The whole MILP as the text of a file.
QByteArray exportModel(const Inputs& inputs, ModelFormat format);

struct LinearFlow {
    std::vector<double> voltagePu;  ///< By bus; 0 where it has no supply.
    std::vector<double> lineLossKw; ///< By line.
    double lossKw = 0;
};

/// What the MILP's linear network makes of one period of an outcome, to set beside the AC flow.
/// None where the linear model has no solution.
std::optional<LinearFlow> linearFlow(const Inputs& inputs, const Outcome& outcome, int period);

} // namespace feederplan::planning
