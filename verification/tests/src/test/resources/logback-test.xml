<configuration>
  <!-- Tests that care about the log attach an appender of their own. -->
  <appender name="warnings" class="dev.txweave.conformance.rig.Warnings"/>
  <logger name="dev.txweave">
    <appender-ref ref="warnings"/>
  </logger>
  <root level="WARN"/>
</configuration>
