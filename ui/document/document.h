#pragma once

#include "core/powerflow/flow.h"
#include "core/study/checks.h"
#include "core/study/periods.h"
#include "core/study/study.h"

#include <QObject>

#include <functional>
#include <map>

class QUndoStack;

namespace feederplan::ui {

struct Moment;

/// Without or with the plan.
enum class Stage { Before, After };

struct Selection {
    QStringList buses;
    QStringList lines;

    [[nodiscard]] bool isEmpty() const { return buses.isEmpty() && lines.isEmpty(); }
    bool operator==(const Selection&) const = default;
};

/// A result's voltages and flows in every period.
struct Replay {
    std::vector<powerflow::Flow> before;
    std::vector<powerflow::Flow> after;

    static std::shared_ptr<const Replay> of(const Result& result);
};

/// The open study, and what all its views share. References that it returns last until the next change.
class Document : public QObject {
    Q_OBJECT

public:
    explicit Document(QObject* parent = nullptr);
    ~Document() override;

    // The study and its file

    /// Starts afresh, with nothing to undo. An empty path makes it an unsaved study.
    void reset(Study study, const QString& filePath = {});
    [[nodiscard]] const Study& study() const { return m_study; }
    [[nodiscard]] QString filePath() const { return m_filePath; }
    [[nodiscard]] bool isModified() const;
    void markSaved(const QString& filePath);
    /// For work that no file holds yet, such as an import.
    void markModified();
    [[nodiscard]] QUndoStack& undoStack() const { return *m_undoStack; }

    // The current variant

    [[nodiscard]] int variantIndex() const { return m_variant; }
    [[nodiscard]] const Variant& variant() const { return m_study.variants[m_variant]; }
    void setVariantIndex(int index);
    /// Stays the same while variants are renamed, added and removed.
    [[nodiscard]] int variantId(int index) const { return m_variantIds[index]; }
    [[nodiscard]] int variantIndexOf(int id) const; ///< -1 once it is removed.
    /// The base with the current variant's changes.
    [[nodiscard]] const Inputs& inputs() const { return *m_inputs; }
    [[nodiscard]] std::shared_ptr<const Inputs> sharedInputs() const { return m_inputs; }
    [[nodiscard]] const std::vector<Problem>& problems() const;

    // Edits. Each is one undo step, or none if it changes nothing.
    // If `change` throws `InputError`, nothing changes and its message is returned.

    /// Under the first variant this edits the base. Under another it becomes part of that variant's changes,
    /// except for names and places on the diagram, which all variants share.
    std::optional<QString> edit(const QString& text, const std::function<void(Inputs&)>& change);
    /// For the title and the list of variants. A variant that is added becomes the current one.
    std::optional<QString> editStudy(const QString& text, const std::function<void(Study&)>& change);
    /// Adds a copy of the current variant, under an unused name like `name`, and makes it current.
    void duplicateVariant(const QString& name);
    void pin(const Device& device);
    void unpin(const Device& device);
    /// An empty type stands for every type.
    void forbid(const QString& type, const QString& site);

    // Results. Their arrival is not an undo step, and undo leaves them in place.

    /// Of the current variant, or null. Its buses, lines and periods are those of its own `inputs`.
    [[nodiscard]] std::shared_ptr<const Result> result() const { return variant().result; }
    [[nodiscard]] bool isOutOfDate() const { return m_outOfDate; }
    [[nodiscard]] bool isOutOfDate(int variantIndex) const;
    /// `replay` may be made beforehand on another thread, to spare this one.
    void setResult(int variantIndex, std::shared_ptr<const Result> result, std::shared_ptr<const Replay> replay = {});
    /// By period, for the current variant's result. Empty without one.
    [[nodiscard]] const std::vector<powerflow::Flow>& flows(Stage stage) const { return flows(m_variant, stage); }
    [[nodiscard]] const std::vector<powerflow::Flow>& flows(int variantIndex, Stage stage) const;

    // What is being looked at

    [[nodiscard]] const Selection& selection() const { return m_selection; }
    void select(const Selection& selection);
    void selectBus(const QString& name) { select({{name}, {}}); }
    void selectLine(const QString& name) { select({{}, {name}}); }
    /// `operatingPeriods(inputs())`. A result that is out of date may have other periods.
    [[nodiscard]] const std::vector<Period>& periods() const { return m_periods; }
    /// A position in `periods()`, at first that of the highest load. 0 where there are none.
    [[nodiscard]] int period() const { return m_period; }
    void setPeriod(int period);
    [[nodiscard]] Stage stage() const { return m_stage; }
    void setStage(Stage stage);
    /// A priced plan that the diagram shows in place of the result's, until the problem or the result changes.
    [[nodiscard]] std::shared_ptr<const Result> trial() const { return m_trial; }
    void setTrial(std::shared_ptr<const Result> trial);
    /// The feeder and its power flow in the current period and stage. It follows every edit.
    [[nodiscard]] const Moment& moment() const;

signals:
    /// After `reset`, ahead of all the other signals.
    void wasReset();
    /// After every edit, undo and redo.
    void studyChanged();
    /// `inputs()`, and with them `problems()` and `periods()`.
    void inputsChanged();
    /// The list of variants, the result of any of them, or which is current.
    void variantsChanged();
    /// `result()` is another one, or `isOutOfDate()` has changed.
    void resultChanged();
    void selectionChanged();
    void periodChanged();
    void stageChanged();
    void trialChanged();
    void momentChanged();
    /// `filePath()` or `isModified()`.
    void fileStateChanged();

    // Any view may emit these, and the window acts on them.

    void solveRequested();
    /// Prices a plan, such as an alternative, and makes it the current variant's result.
    void promoteRequested(const feederplan::Plan& plan);
    /// Opens the editor of a `Section::path`, at a row and a `Field::key` where they are given.
    void editorRequested(const QString& section, int row, const QString& field);
    /// A passing remark in plain text.
    void notice(const QString& text);

private:
    struct Snapshot;
    class Step;

    void commit(const QString& text, Study study);
    void restore(const std::shared_ptr<const Snapshot>& snapshot, int variantId);
    void refresh(bool afresh = false);
    void dropMissingFromSelection();

    Study m_study;
    std::vector<int> m_variantIds;
    int m_lastVariantId = 0;
    int m_variant = 0;
    std::shared_ptr<const Snapshot> m_snapshot;
    std::map<int, std::shared_ptr<const Result>> m_results; ///< By variant id, removed variants included.
    mutable std::map<int, std::shared_ptr<const Replay>> m_replays;
    QUndoStack* m_undoStack;
    QString m_filePath;
    bool m_unsavedOutsideUndo = false;

    std::shared_ptr<const Inputs> m_inputs;
    QStringList m_unfitChanges;
    mutable std::optional<std::vector<Problem>> m_problems;
    std::shared_ptr<const Result> m_announcedResult;
    bool m_outOfDate = false;
    std::vector<Period> m_periods;
    int m_period = 0;
    Stage m_stage = Stage::After;
    Selection m_selection;
    std::shared_ptr<const Result> m_trial;
    mutable std::shared_ptr<const Moment> m_moment;
};

} // namespace feederplan::ui
