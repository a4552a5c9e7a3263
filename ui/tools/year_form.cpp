#include "ui/tools/year_form.h"

#include "core/study/text.h"
#include "ui/theme/format.h"

#include <QComboBox>
#include <QFormLayout>

namespace feederplan::ui {

using namespace scenarios;

namespace {

enum Source { FromStudy, Synthetic, Nothing };

using Member = std::vector<double> Records::*;

const Records& synthetic()
{
    static const Records records = syntheticRecords();
    return records;
}

} // namespace

class YearForm::Row : public QComboBox {
public:
    Row(Quantity quantity, Member member, const Profiles& study, QWidget* parent)
        : QComboBox(parent), m_quantity(quantity), m_member(member)
    {
        const bool isDemand = quantity == &Day::load;
        if (!study.history.empty() && hasQuantity(study.history, quantity)) {
            addItem(Text::tr("The study's year"), FromStudy);
        } else if (study.history.empty() && !isDemand && hasQuantity(study.days, quantity)) {
            addItem(Text::tr("The study's mean day"), FromStudy);
        }
        if (!isDemand) {
            addItem(Text::tr("None"), Nothing);
        }
        addItem(Text::tr("Synthetic"), Synthetic);
    }

    void fill(Records& records, QStringList& synthetics) const
    {
        if (currentData() == Synthetic) {
            records.*m_member = synthetic().*m_member;
            synthetics << quantityLabel(m_quantity);
        } else if (currentData() == Nothing) {
            records.without.push_back(m_quantity);
        }
    }

private:
    Quantity m_quantity;
    Member m_member;
};

YearForm::YearForm(const Profiles& study, const std::function<void()>& changed,
                   const std::function<void(const QString&)>& /*failed*/, QWidget* parent)
    : QGroupBox(Text::tr("A year of hourly data"), parent)
{
    auto* form = new QFormLayout(this);
    const auto add = [&](const QString& name, const QString& label, Quantity quantity, Member member) {
        Row* row = m_rows.emplace_back(new Row(quantity, member, study, this));
        row->setObjectName(name + "Source");
        form->addRow(label, row);
        connect(row, &QComboBox::currentIndexChanged, this, changed);
    };
    add("demand", Text::tr("Demand"), &Day::load, &Records::demand);
    add("price", Text::tr("Price"), &Day::pricePerMwh, &Records::pricePerMwh);
    add("sun", Text::tr("Sunshine"), &Day::pv, &Records::irradiance);
    add("wind", Text::tr("Wind"), &Day::wind, &Records::windSpeed);
}

Records YearForm::records() const
{
    Records records;
    QStringList synthetics;
    for (const Row* row : m_rows) {
        row->fill(records, synthetics);
    }
    if (!synthetics.isEmpty()) {
        records.origin += Text::tr("%1: synthetic, of no real place.").arg(synthetics.join(QLatin1String(", ")));
    }
    return records;
}

} // namespace feederplan::ui
