! Roe waves of two-layer shallow water on straight paths, for PyClaw. The eigenvalues are the true
! ones: Newton's method gives the outer pair, and a quadratic the inner.
subroutine rp1(maxm, meqn, mwaves, maux, mbc, mx, ql, qr, auxl, auxr, wave, s, amdq, apdq)
  implicit none
  integer, intent(in) :: maxm, meqn, mwaves, maux, mbc, mx
  double precision, intent(in) :: ql(meqn,1-mbc:maxm+mbc), qr(meqn,1-mbc:maxm+mbc)
  double precision, intent(in) :: auxl(maux,1-mbc:maxm+mbc), auxr(maux,1-mbc:maxm+mbc)
  double precision, intent(out) :: wave(meqn,mwaves,1-mbc:maxm+mbc), s(mwaves,1-mbc:maxm+mbc)
  double precision, intent(out) :: amdq(meqn,1-mbc:maxm+mbc), apdq(meqn,1-mbc:maxm+mbc)
  double precision :: g, r
  common /cparam/ g, r
  double precision :: a(2), b(2), u(2), c2(2), d(4), v(2), m(2), f(2), c, step, centre, half, x, y
  integer :: i, k, n
  do i = 2-mbc, mx+mbc
    a = sqrt(qr(1:3:2,i-1)); b = sqrt(ql(1:3:2,i))
    u = (qr(2:4:2,i-1)*b + ql(2:4:2,i)*a)/(a*b*(a + b))
    c2 = 0.5d0*g*(qr(1:3:2,i-1) + ql(1:3:2,i))
    d = ql(1:4,i) - qr(1:4,i-1)
    c = sqrt(0.5d0*(c2(1) + c2(2) + sqrt((c2(1) - c2(2))**2 + 4*r*c2(1)*c2(2))))
    do k = 1, 4, 3
      x = (c2(1)*u(1) + c2(2)*u(2))/(c2(1) + c2(2)) + merge(-c, c, k == 1)
      do n = 1, 40
        v = x - u; m = v*v - c2
        step = (m(1)*m(2) - r*c2(1)*c2(2))/(2*(v(1)*m(2) + v(2)*m(1)))
        x = x - step
        if (abs(step) < 1d-8*c) exit
      end do
      s(k,i) = x
    end do
    centre = u(1) + u(2) - 0.5d0*(s(1,i) + s(4,i))
    m = (centre - u)**2 - c2
    half = sqrt((r*c2(1)*c2(2) - m(1)*m(2))/((s(1,i) - centre)*(s(4,i) - centre)))
    s(2,i) = centre - half; s(3,i) = centre + half
    amdq(1:4,i) = 0; apdq(1:4,i) = 0
    do k = 1, 4
      v = s(k,i) - u; m = v*v - c2
      f = d(2:4:2) + (v - u)*d(1:3:2)
      c = 0.5d0/(v(1)*m(2) + v(2)*m(1))
      x = c*(m(2)*f(1) + c2(1)*f(2)); y = c*(r*c2(2)*f(1) + m(1)*f(2))
      wave(1:4,k,i) = [x, x*s(k,i), y, y*s(k,i)]
      amdq(1:4,i) = amdq(1:4,i) + min(s(k,i), 0d0)*wave(1:4,k,i)
      apdq(1:4,i) = apdq(1:4,i) + max(s(k,i), 0d0)*wave(1:4,k,i)
    end do
  end do
end subroutine
