<?xml version="1.0" encoding="UTF-8"?>
<!-- The aspects that ajc weaves. Add your name rules here. Any other @Aspect class is left to Spring. -->
<aspectj>
  <aspects>
    <aspect name="dev.txweave.aspects.TransactionAspect"/>
    <aspect name="dev.txweave.aspects.Diagnostics"/>
    <aspect name="dev.txweave.aspects.ForeignAnnotations"/>
  </aspects>
</aspectj>
