#pragma once

namespace feederplan::ui {

class DiagramHooks;
class DiagramView;

/// Asks for a file, and writes the whole diagram to it as it is coloured now, dark on white: PNG, SVG or PDF.
void exportDiagram(DiagramView& view, const DiagramHooks& hooks);

} // namespace feederplan::ui
