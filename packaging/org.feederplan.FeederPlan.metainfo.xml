<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.feederplan.FeederPlan</id>
  <name>FeederPlan</name>
  <summary>Plan electricity distribution feeders</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>MIT</project_license>
  <description>
    <p>
      FeederPlan finds where and when to add PV, wind, storage, capacitors, lines and switches to a balanced
      distribution feeder at least cost, and checks every plan with an AC power flow.
    </p>
    <ul>
      <li>Draw a feeder, or import it from MATPOWER, pandapower, OpenDSS or a spreadsheet</li>
      <li>Plan over years and scenarios, within budgets and the limits of the network</li>
      <li>Compare variants, and write a PDF report</li>
    </ul>
  </description>
  <launchable type="desktop-id">feederplan.desktop</launchable>
  <provides>
    <binary>feederplan</binary>
    <binary>feederplan-cli</binary>
    <mediatype>application/x-feederplan-study</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
