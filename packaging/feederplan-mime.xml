<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-feederplan-study">
    <comment>FeederPlan study</comment>
    <sub-class-of type="application/json"/>
    <glob pattern="*.fplan"/>
    <magic priority="60">
      <match type="string" offset="0:64" value="&quot;feederplan-study&quot;"/>
    </magic>
  </mime-type>
</mime-info>
