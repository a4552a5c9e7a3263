#pragma once

#include "ui/editors/grid_model.h"

namespace feederplan::ui {

/// A list of the study, with a column for each of its fields.
class SectionModel : public GridModel {
    Q_OBJECT

public:
    SectionModel(Document& document, const Section& section, QObject* parent);

    [[nodiscard]] const Field& fieldOf(int column) const override { return m_section.fields[column]; }
    [[nodiscard]] int columnCount(const QModelIndex& parent = {}) const override;
    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;

protected:
    [[nodiscard]] int countRows(const Inputs& inputs) const override { return m_section.rowCount(inputs); }
    [[nodiscard]] QJsonValue valueAt(const Inputs& inputs, int row, int column) const override;
    [[nodiscard]] bool differsFromBase(int row, int column) const override;
    [[nodiscard]] QStringList namesAt(int row, int column) const override;
    void storeRow(Inputs& inputs, int row, const std::vector<Cell>& cells, const Refuse& refuse) const override;

private:
    const Section& m_section;
};

/// The series of one day: a row for each step, and a column for each list of numbers.
class SeriesModel : public GridModel {
    Q_OBJECT

public:
    SeriesModel(Document& document, const Section& days, QObject* parent);

    void showDay(int day);
    [[nodiscard]] int day() const { return m_day; }
    /// Repeats the last step, or cuts steps off.
    void resizeDay(Inputs& inputs, int steps) const;
    /// `steps` are in rising order.
    void removeSteps(Inputs& inputs, const std::vector<int>& steps) const;
    [[nodiscard]] const std::vector<Day>& daysIn(const Inputs& inputs) const { return inputs.profiles.*m_list; }

    [[nodiscard]] const Field& fieldOf(int column) const override { return m_days.fields[m_fields[column]]; }
    [[nodiscard]] int columnCount(const QModelIndex& parent = {}) const override;
    [[nodiscard]] QVariant headerData(int position, Qt::Orientation orientation, int role) const override;

protected:
    [[nodiscard]] int countRows(const Inputs& inputs) const override;
    [[nodiscard]] QJsonValue valueAt(const Inputs& inputs, int row, int column) const override;
    [[nodiscard]] bool differsFromBase(int row, int column) const override;
    void storeRow(Inputs& inputs, int row, const std::vector<Cell>& cells, const Refuse& refuse) const override;

private:
    const Section& m_days;
    std::vector<Day> Profiles::*m_list;
    std::vector<int> m_fields;
    int m_day = 0;
};

} // namespace feederplan::ui
