#include "core/powerflow/replay.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/document/job.h"
#include "ui/document/variant_edits.h"
#include "ui/findings/comparison.h"
#include "ui/findings/network.h"
#include "ui/plots/chart_view.h"
#include "ui/plots/table_view.h"
#include "ui/results/result_view.h"
#include "ui/theme/format.h"

#include <QComboBox>
#include <QMenu>
#include <QToolButton>

#include <map>
#include <set>

namespace feederplan::ui {
namespace {

using LowestVoltages = std::map<std::shared_ptr<const Result>, std::vector<double>>;

/// What the three views of the comparison share.
struct Shared {
    std::set<int> leftOut; ///< Variant ids.
    int chart = 0;
    LowestVoltages lowest;
    std::optional<Contenders> contenders; ///< Kept until the study or a result changes.
};

class CompareView : public ResultView {
public:
    using Maker = Table (*)(const Contenders&);

    CompareView(Document& document, const char* name, const QString& title, Maker make, std::shared_ptr<Shared> shared)
        : ResultView(document, name, title), m_make(make), m_shared(std::move(shared))
    {
        m_table->setWordWrap(make != figureComparison);
        auto* menu = new QMenu(m_variants);
        m_variants->setMenu(menu);
        m_variants->setPopupMode(QToolButton::InstantPopup);
        m_variants->setToolTip(Text::tr("Choose the variants to compare"));
        connect(menu, &QMenu::aboutToShow, this, [this, menu] { listVariants(*menu); });
        connect(m_choice, &QComboBox::currentIndexChanged, this, [this](int index) { m_shared->chart = index; });
        connect(m_chart, &ChartView::pointClicked, this, [this](int /*series*/, int point) {
            if (m_shared->chart == 0) {
                this->document().selectBus(m_chart->chart().x.categories.value(point));
            }
        });
        for (const auto signal : {&Document::studyChanged, &Document::variantsChanged, &Document::resultChanged}) {
            connect(&document, signal, this, [this] { m_shared->contenders.reset(); });
        }
        connect(&document, &Document::wasReset, this, [this] { *m_shared = {}; });
    }

    [[nodiscard]] QString promise() const override { return {}; }

    void refresh() override
    {
        if (!m_shared->contenders) {
            m_shared->contenders = gather();
        }
        const bool replaying = addVoltages(*m_shared->contenders);
        const Contenders& variants = *m_shared->contenders;
        const bool alone = document().study().variants.size() < 2;
        m_add->setVisible(alone);
        m_variants->setVisible(!alone);
        m_choice->setVisible(!alone);
        m_chart->setVisible(!alone);
        m_choice->setCurrentIndex(m_shared->chart);
        m_table->setTable(alone ? Table() : m_make(variants));
        m_table->setEmptyText(alone ? Text::tr("To ask “what if”, add a variant, change something in it and solve it. "
                                               "Both are then shown side by side here.")
                                    : (m_make == inputComparison ? Text::tr("These variants have the same inputs.")
                                                                 : Text::tr("No solved variant buys anything.")));
        Chart chart =
            std::array{voltageComparison, savingComparison, investmentComparison}.at(m_shared->chart)(variants);
        if (m_shared->chart == 0 && chart.x.categories.contains(selectedBus())) {
            chart.cursor = static_cast<double>(chart.x.categories.indexOf(selectedBus()));
        }
        if (replaying && m_shared->chart == 0) {
            chart.emptyText = Text::tr("Running the power flows…");
        }
        m_chart->setChart(std::move(chart));
        const bool waiting =
            std::ranges::any_of(variants, [](const Contender& one) { return !one.result || one.outOfDate; });
        const QString verdict = comparisonVerdict(variants);
        setRemark(!alone && waiting && verdict.isEmpty()
                      ? Text::tr("Solve all variants, in the Study menu, to compare them.")
                      : verdict);
    }

private:
    [[nodiscard]] Contenders gather() const
    {
        const Study& study = document().study();
        Contenders variants;
        for (int index = 0; index < count(study.variants); ++index) {
            const Variant& variant = study.variants[index];
            if (!m_shared->leftOut.contains(document().variantId(index))) {
                variants.push_back({variant.name,
                                    fittingInputs(study, variant),
                                    variant.result,
                                    document().isOutOfDate(index),
                                    {},
                                    index});
            }
        }
        if (variants.empty()) {
            m_shared->leftOut.clear();
            return gather();
        }
        return variants;
    }

    /// Fills in the voltages that are known. The rest take a power flow of every period, so they come later.
    bool addVoltages(Contenders& variants)
    {
        LowestVoltages missing;
        for (Contender& variant : variants) {
            if (const auto known = m_shared->lowest.find(variant.result); known != m_shared->lowest.end()) {
                variant.lowestVoltagePu = known->second;
            } else if (variant.result) {
                missing[variant.result] = {};
            }
        }
        std::erase_if(m_shared->lowest, [&](const auto& entry) {
            return std::ranges::count(variants, entry.first, &Contender::result) == 0;
        });
        if (!missing.empty() && !m_job->isRunning()) {
            m_job->start(
                [missing](const JobControl&) {
                    LowestVoltages found = missing;
                    for (auto& [result, lowest] : found) {
                        const Inputs& inputs = *result->inputs;
                        lowest =
                            Envelope(powerflow::replay(inputs, result->planned), count(inputs.feeder.buses)).lowest;
                    }
                    return found;
                },
                [this](LowestVoltages found) {
                    m_shared->lowest.merge(found);
                    emit refreshWanted();
                });
        }
        return !missing.empty();
    }

    void listVariants(QMenu& menu)
    {
        menu.clear();
        for (int index = 0; index < count(document().study().variants); ++index) {
            const int id = document().variantId(index);
            QAction* action = menu.addAction(plainMenuText(document().study().variants[index].name));
            action->setCheckable(true);
            action->setChecked(!m_shared->leftOut.contains(id));
            connect(action, &QAction::toggled, this, [this, id] {
                if (m_shared->leftOut.erase(id) == 0) {
                    m_shared->leftOut.insert(id);
                }
                m_shared->contenders.reset();
                emit refreshWanted();
            });
        }
    }

    const Maker m_make;
    const std::shared_ptr<Shared> m_shared;
    Job* m_job = new Job(this);
    TableView* m_table = addTable(60);
    ChartView* m_chart = addChart(40);
    QToolButton* m_add = addButton("addVariantToCompare", "add", Text::tr("Add a variant"),
                                   [this] { document().duplicateVariant(Text::tr("what if")); });
    QToolButton* m_variants = addButton("comparedVariants", "variant", Text::tr("Variants"), [] {});
    QComboBox* m_choice =
        addChoice("compareChart", Text::tr("Chart"), {Text::tr("Voltage"), Text::tr("Saving"), Text::tr("Investment")});
};

} // namespace

ResultViews compareViews(Document& document)
{
    const auto shared = std::make_shared<Shared>();
    return {new CompareView(document, "compare", Text::tr("Figures"), figureComparison, shared),
            new CompareView(document, "compareInputs", Text::tr("Inputs"), inputComparison, shared),
            new CompareView(document, "compareDevices", Text::tr("Devices"), deviceComparison, shared)};
}

} // namespace feederplan::ui
