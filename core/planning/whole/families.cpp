#include "core/planning/whole/families.h"

#include "core/study/text.h"

namespace feederplan::planning {

std::span<const char* const> familyKeys()
{
    static constexpr std::array keys{"investment", "output",     "storage",     "balance",    "voltage_drop",
                                     "angle",      "loss",       "line_rating", "line_state", "radiality",
                                     "supply",     "operations", "substation",  "emissions"};
    static_assert(keys.size() == static_cast<std::size_t>(Family::Emissions) + 1);
    return keys;
}

std::vector<ConstraintFamily> describeFamilies()
{
    return {
        {Text::tr("Investment"),
         Text::tr("Devices come in whole units, stay once bought, and keep to the budgets and the caps on sites."),
         "<i>n</i><sub>d,y−1</sub> ≤ <i>n</i><sub>d,y</sub> ≤ <i>N</i><sub>d</sub> <i>u</i><sub>d</sub>,   "
         "Σ<sub>d</sub> <i>c</i><sub>d</sub> <i>n</i><sub>d</sub> ≤ <i>B</i>",
         Text::tr("<i>n</i>: units of device d owned in year y. <i>N</i>: most at a site. <i>u</i>: 1 if the site is "
                  "used. <i>c</i>: price. <i>B</i>: budget.")},
        {Text::tr("Device output"),
         Text::tr(
             "A generator or capacitor gives no more than its size and the weather allow, within its power factor."),
         "0 ≤ <i>p</i><sub>d,t</sub> ≤ <i>a</i><sub>t</sub> <i>s</i><sub>d</sub> <i>n</i><sub>d,y</sub>,   "
         "|<i>q</i><sub>d,t</sub>| ≤ <i>p</i><sub>d,t</sub> tan φ<sub>d</sub>",
         Text::tr("<i>p</i>, <i>q</i>: active and reactive output in period t. <i>a</i>: share that the weather "
                  "allows. <i>s</i>: size of a unit. φ: widest phase angle.")},
        {Text::tr("Storage"),
         Text::tr("Energy carries over from step to step within the store's sizes, and the day ends where it began."),
         "<i>E</i><sub>t</sub> = <i>E</i><sub>t−1</sub> + Δ<i>t</i> (η<sub>c</sub> <i>c</i><sub>t</sub> − "
         "<i>d</i><sub>t</sub> / η<sub>d</sub>),   <i>c</i><sub>t</sub> + <i>d</i><sub>t</sub> ≤ "
         "<i>P</i><sup>max</sup>",
         Text::tr("<i>E</i>: stored energy. <i>c</i>, <i>d</i>: charge and discharge. η: their efficiencies. "
                  "Δ<i>t</i>: length of a step. <i>P</i><sup>max</sup>: rated power.")},
        {Text::tr("Power balance"),
         Text::tr(
             "At each bus, the active and reactive power that arrives equals what leaves and what the load takes."),
         "Σ<sub>i</sub> (<i>P</i><sub>ij</sub> − <i>r</i><sub>ij</sub> ℓ<sub>ij</sub>) + <i>p</i><sub>j</sub> = "
         "Σ<sub>k</sub> <i>P</i><sub>jk</sub> + <i>D</i><sub>j</sub>",
         Text::tr("<i>P</i>: flow into the line from bus i to j. <i>r</i>: its resistance. ℓ: its squared current. "
                  "<i>p</i>: output of devices. <i>D</i>: load. Likewise for <i>Q</i>.")},
        {Text::tr("Voltage drop"),
         Text::tr(
             "The squared voltage falls along a closed line by its flows, and stays within the limits at each bus."),
         "<i>v</i><sub>j</sub> = <i>v</i><sub>i</sub> − 2 (<i>r</i> <i>P</i><sub>ij</sub> + <i>x</i> "
         "<i>Q</i><sub>ij</sub>) + (<i>r</i><sup>2</sup> + <i>x</i><sup>2</sup>) ℓ<sub>ij</sub>",
         Text::tr("<i>v</i>: squared voltage. <i>r</i>, <i>x</i>: resistance and reactance. <i>P</i>, <i>Q</i>: active "
                  "and reactive flow. ℓ: squared current.")},
        {Text::tr("Voltage angle"), Text::tr("In a meshed feeder the angles decide how power divides round each loop."),
         "θ<sub>i</sub> − θ<sub>j</sub> = <i>x</i> <i>P</i><sub>ij</sub> − <i>r</i> <i>Q</i><sub>ij</sub>",
         Text::tr("θ: angle of a bus's voltage.")},
        {Text::tr("Losses"),
         Text::tr("The squared current lies above tangent planes of the squared flow over the squared voltage."),
         "ℓ<sup>P</sup><sub>ij</sub> ≥ 2 <i>k</i> <i>P</i><sub>ij</sub> − <i>k</i><sup>2</sup> <i>v</i><sub>i</sub>,   "
         "ℓ<sub>ij</sub> = ℓ<sup>P</sup><sub>ij</sub> + ℓ<sup>Q</sup><sub>ij</sub>",
         Text::tr("<i>k</i>: flow over squared voltage at which a plane touches. ℓ<sup>P</sup>, ℓ<sup>Q</sup>: the "
                  "parts due to active and reactive flow.")},
        {Text::tr("Line ratings"),
         Text::tr("A line carries no more than its rating, nor more reverse flow than allowed."),
         "ℓ<sub>ij</sub> ≤ (<i>I</i><sup>max</sup>)<sup>2</sup>,   <i>P</i><sub>ij</sub> cos α + "
         "<i>Q</i><sub>ij</sub> sin α ≤ <i>S</i><sup>max</sup>",
         Text::tr("<i>I</i><sup>max</sup>, <i>S</i><sup>max</sup>: rated current and apparent power. α: direction of "
                  "each side of the polygon that stands for the circle.")},
        {Text::tr("Line states"),
         Text::tr("Only a line that is built and closed carries power, and only a switch opens one."),
         "|<i>P</i><sub>ij</sub>| ≤ <i>M</i> <i>z</i><sub>ij,t</sub>,   <i>z</i><sub>ij,t</sub> ≤ "
         "<i>b</i><sub>ij,y</sub>",
         Text::tr("<i>z</i>: 1 if the line is closed. <i>b</i>: 1 if it is built. <i>M</i>: more than any flow.")},
        {Text::tr("Radiality"), Text::tr("Switching closes no loop: each bus is fed through one line."),
         "β<sub>ij</sub> + β<sub>ji</sub> = <i>z</i><sub>ij</sub>,   Σ<sub>i</sub> β<sub>ij</sub> ≤ 1",
         Text::tr("β: 1 if bus i feeds bus j.")},
        {Text::tr("Supply"),
         Text::tr("A bus with no path to a source, or to a generator that holds an island, loses its load."),
         "<i>U</i><sub>j,t</sub> ≥ <i>D</i><sub>j,t</sub> (1 − <i>e</i><sub>j,t</sub>)",
         Text::tr("<i>U</i>: unserved load. <i>D</i>: load. <i>e</i>: 1 if the bus has supply.")},
        {Text::tr("Switch operations"), Text::tr("Switches move no more often in a day than allowed."),
         "Σ<sub>ij,t</sub> |<i>z</i><sub>ij,t</sub> − <i>z</i><sub>ij,t−1</sub>| ≤ <i>N</i><sup>max</sup>",
         Text::tr("<i>N</i><sup>max</sup>: operations allowed in a day.")},
        {Text::tr("Substation"), Text::tr("A source keeps to its rating and its power factor."),
         "<i>P</i><sub>t</sub> cos α + <i>Q</i><sub>t</sub> sin α ≤ <i>S</i><sub>y</sub>,   <i>Q</i><sub>t</sub> ≤ "
         "<i>P</i><sub>t</sub> tan φ",
         Text::tr("<i>P</i>, <i>Q</i>: power from the grid. <i>S</i>: rating in year y. α: as for lines. φ: widest "
                  "phase angle.")},
        {Text::tr("Emissions"), Text::tr("Each year's emissions stay under the cap."),
         "Σ<sub>t</sub> <i>h</i><sub>t</sub> (ε <i>P</i><sub>t</sub> + Σ<sub>d</sub> ε<sub>d</sub> "
         "<i>p</i><sub>d,t</sub>) ≤ <i>C</i>",
         Text::tr("ε: CO₂ for each MWh from the grid or a device. <i>h</i>: hours that the period stands for. "
                  "<i>C</i>: the cap.")}};
}

} // namespace feederplan::planning
