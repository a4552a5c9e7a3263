#pragma once

#include "core/study/result.h"
#include "ui/document/job.h"
#include "ui/theme/banner.h"

namespace feederplan::ui {

class Document;
struct Replay;

/// Prices other plans than the result's in the background, and tells how they compare.
class PlanTrials : public Banner {
    Q_OBJECT

public:
    explicit PlanTrials(Document& document, QWidget* parent = nullptr);

    /// Tries the plan on the diagram with one device elsewhere. The user then keeps or discards it.
    void tryMove(const Device& device, const QString& site);
    /// The same for a whole plan.
    void tryPlan(const Plan& plan, const QString& name) { price(plan, name, false); }
    /// Makes a plan the current variant's result. The plan that it displaces becomes an alternative.
    void promote(const Plan& plan);
    [[nodiscard]] bool isBusy() const { return m_job.isRunning(); }

private:
    void price(const Plan& plan, const QString& what, bool keepAtOnce);
    void present(const QString& what);
    void keep();
    void discard();

    Document& m_document;
    Job m_job;
    QPushButton* m_keep;
    std::shared_ptr<const Inputs> m_inputs;
    int m_variantId = 0;
    std::shared_ptr<const Result> m_priced;
    std::shared_ptr<const Replay> m_replay;
};

} // namespace feederplan::ui
