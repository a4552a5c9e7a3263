#pragma once

#include "core/scenarios/year.h"

#include <QGroupBox>

#include <functional>

namespace feederplan::ui {

/// Where the year's demand, price, wind and sunshine each come from: the study, a file, or the synthetic year.
class YearForm : public QGroupBox {
public:
    /// `failed` gets the reason why a file could not be read.
    YearForm(const Profiles& study, const std::function<void()>& changed,
             const std::function<void(const QString&)>& failed, QWidget* parent);

    /// What is to come from the study is left empty, as `completedYear` expects.
    [[nodiscard]] scenarios::Records records() const;

private:
    class Row;

    std::vector<Row*> m_rows;
};

} // namespace feederplan::ui
