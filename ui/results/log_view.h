#pragma once

#include "ui/results/result_view.h"

class QPlainTextEdit;

namespace feederplan::ui {

/// The solver's log: that of the running solve as it grows, or else that of the result.
class LogView : public ResultView {
    Q_OBJECT

public:
    explicit LogView(Document& document);

    /// None while the current variant is not being solved.
    void setRunningLog(std::optional<QStringList> lines);

    [[nodiscard]] QString promise() const override { return {}; }
    void refresh() override;

private:
    QPlainTextEdit* m_text;
    QToolButton* m_copy;
    std::optional<QStringList> m_running;
    QStringList m_shown;
};

} // namespace feederplan::ui
