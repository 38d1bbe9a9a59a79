<?xml version="1.0" encoding="UTF-8"?>
<!-- For weaving at load time. An application's own aop.xml adds the packages to weave. -->
<aspectj>
  <aspects>
    <aspect name="dev.txweave.spring.SpringTransactionAspect"/>
  </aspects>
</aspectj>
