#pragma once

#include "core/scenarios/measured.h"

#include <QGroupBox>

#include <functional>

namespace feederplan::ui {

/// Where the year's demand, reactive demand, price, sun and wind each come from: the study, a file, or the synthetic
/// year.
class YearForm : public QGroupBox {
public:
    YearForm(const Profiles& study, const std::function<void()>& changed, QWidget* parent);

    /// Reads the files that are named, and is safe to call on another thread. It throws `InputError`.
    [[nodiscard]] std::function<scenarios::Sources()> reader() const;
    [[nodiscard]] bool hasSyntheticDemand() const;

private:
    class Row;

    void openYear(const QString& path);

    std::vector<Row*> m_rows; ///< The demand comes first.
};

} // namespace feederplan::ui
